namespace HammingStream.Tests;

[Trait("Length", "Long")]
public class FlagTests : ToolTest
{
    [LinuxTheory]
    [InlineData("-fx --rm data", "Unknown option '-x' in '-fx'")]
    [InlineData("encode -qfx --rm data", "Unknown option '-x' in '-qfx'")]
    [InlineData("encode -f- --rm data", "in '-f-'")]
    [InlineData("-dfx --rm data.ham", "in '-dfx'")]
    [InlineData("-tx data.ham", "in '-tx'")]
    [InlineData("repair -qx data.ham", "in '-qx'")]
    [InlineData("encode -f=x --rm data", "in '-f=x'")]
    [InlineData("encode -f --rm=x data", "--rm takes no value")]
    [InlineData("encode -f --rm:x data", "--rm takes no value")]
    [InlineData("encode -xf --rm data", "Unknown option '-xf'")]
    public async Task No_part_of_an_option_is_taken_for_a_file(string arguments, string phrase)
    {
        Files["x"] = Data;
        await ExpectRefusalAsync(1, $"hamming {arguments}", phrase);
    }

    [LinuxTheory]
    [InlineData("-qfo out data", "out")]
    [InlineData("-qfoout data", "out")]
    [InlineData("-o=out data", "out")]
    [InlineData("--output=out data", "out")]
    [InlineData("-o -x data", "-x")]
    [InlineData("-- -fx", "-fx.ham")]
    public async Task Values_and_names_may_hold_any_letter(string arguments, string output)
    {
        Files["-fx"] = Data;
        await ExpectAsync(0, $"hamming {arguments}");
        Wire.AssertSame(Archived, Files[output]);
    }

    [LinuxTheory]
    [InlineData("-fv data", "data: wrote")]
    [InlineData("-v < data > out", "standard input: wrote")]
    [InlineData("-dvrf .", "./data.ham: wrote")]
    [InlineData("-tvr . >&2", "./data.ham: clean")]
    [InlineData("repair -rv .", "./data.ham: clean")]
    public async Task Verbose_gives_every_file_a_line(string arguments, string line) =>
        Assert.StartsWith(line, (await ExpectAsync(0, $"hamming {arguments}")).Errors);
}
