namespace HammingStream.Tests;

[Trait("Length", "Long")]
public class RefusalTests : ToolTest
{
    [LinuxTheory]
    [InlineData(1, "hamming encode --bogus data", "Unknown option '--bogus'")]
    [InlineData(1, "hamming encode --frame-size 2MiB data", "from 16 to 1MiB")]
    [InlineData(1, "hamming encode --format zip data", "framed, packed")]
    [InlineData(1, "hamming encode --code matlab data", "--format packed")]
    [InlineData(1, "hamming encode -o x data data.ham", "one input")]
    [InlineData(1, "hamming encode -c --format packed data data", "joined")]
    [InlineData(2, "hamming decode --salvage --format packed data.ham -o out", "This is framed data")]
    [InlineData(1, "hamming encode --format framed --parity 20 data", "only to --format archive")]
    [InlineData(1, "hamming encode --frame-size 1k --parity 20 data", "only to --format archive")]
    [InlineData(1, "hamming encode --format archive --parity 0 data", "from 1 to 100")]
    [InlineData(1, "hamming encode --format archive --frame-size 1k data", "only to --format framed")]
    [InlineData(1, "hamming encode --layout teletext data", "only to --format unpacked")]
    [InlineData(1, "hamming encode --format unpacked --layout morse data", "16 hex bytes")]
    [InlineData(1, "hamming encode --format unpacked --layout 0011 data", "needs 16 entries")]
    [InlineData(1, "hamming encode --format unpacked --layout extended --code matlab data", "either")]
    [InlineData(1, "hamming noise --ber 0,001 data", "such as 1e-4")]
    [InlineData(1, "hamming noise --ber NaN data", "from 0 to 1")]
    [InlineData(1, "hamming encode missing", "missing: No such file")]
    [InlineData(1, "hamming encode ''", "No such file")]
    [InlineData(1, "hamming send .", ".: Is a directory. Pack it with tar")]
    [InlineData(1, "hamming encode .", ".: Is a directory")]
    [InlineData(1, "hamming encode $'a\\nb\\e[31m'", @"a\nb\x1b[31m: No such file")]
    [InlineData(1, "hamming encode data -o no/where", "no/where: No such file")]
    [InlineData(1, "hamming encode data", "data.ham: Already exists. Use --update")]
    [InlineData(1, "hamming encode --update -c data", "cannot use standard input or output")]
    [InlineData(1, "hamming decode data", "does not end in .ham")]
    [InlineData(1, "hamming encode data -o /dev/full", "/dev/full: No space left")]
    [InlineData(1, "hamming encode -c data > /dev/full", "standard output: No space left")]
    [InlineData(1, "hamming verify data.ham data.ham > /dev/full", "standard output: No space left")]
    [InlineData(1, "hamming verify --json data.ham > /dev/full", "standard output: No space left")]
    [InlineData(1, "hamming simulate data > /dev/full", "standard output: No space left")]
    [InlineData(1, "hamming --help > /dev/full", "standard output: No space left")]
    [InlineData(1, "ulimit -f 100; DOTNET_EnableWriteXorExecute=0 hamming encode -f data", "data.ham: The file is too large")]
    [InlineData(1, "ulimit -f 2000; DOTNET_EnableWriteXorExecute=0 hamming encode -o out < /dev/zero", "out: The file is too large")]
    [InlineData(2, "hamming decode data -o out", "Nothing points to another format")]
    [InlineData(2, "hamming decode --format packed data.ham -o out", "This is framed data")]
    [InlineData(2, "hamming encode -c --format packed data | hamming decode --format packed --code matlab -o out", "--code")]
    [InlineData(2, "head -c 200000 data.ham | hamming decode -f -o data", "truncated")]
    public Task An_expected_failure_is_one_line_and_changes_nothing(int status, string script, string phrase) => ExpectRefusalAsync(status, script, phrase);

    [LinuxTheory]
    [InlineData("encode -f data -o ./data")]
    [InlineData("encode -f -o data < data")]
    [InlineData("encode -c data >> data")]
    [InlineData("encode -c data.ham data >> data")]
    [InlineData("encode -f data -o soft")]
    [InlineData("encode -f data -o hard")]
    public async Task An_input_is_never_overwritten(string arguments)
    {
        await ExpectAsync(0, "ln -s data soft; ln data hard");
        Assert.Contains("Is also an input", (await ExpectAsync(1, $"ulimit -f 100000; hamming {arguments}")).Errors);
        Wire.AssertSame(Data, Files["data"]);
    }

    [LinuxFact]
    public async Task A_file_without_permission_is_named()
    {
        await ExpectAsync(0, "touch secret; chmod 0 secret");
        await ExpectRefusalAsync(1, $"{Unprivileged} encode secret", "secret: Permission denied");
    }
}
