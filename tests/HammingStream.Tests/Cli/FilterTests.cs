using System.Text;

namespace HammingStream.Tests;

/// <summary>The tool with no command, as people and tar call gzip.</summary>
[Trait("Length", "Long")]
public class FilterTests : ToolTest
{
    [LinuxFact]
    public async Task It_encodes_and_d_decodes_and_t_verifies()
    {
        Files["noisy.ham"] = Noisy;
        Exit exit = await ExpectAsync(3, """
            hamming < data > a && hamming -d < a > b && hamming -qc data > c && hamming -dc data.ham > d && hamming -t noisy.ham
            """);
        Assert.All("ac", name => Wire.AssertSame(Encoded, Files[$"{name}"]));
        Assert.All("bd", name => Wire.AssertSame(Data, Files[$"{name}"]));
        Assert.Contains("noisy.ham: correctable", exit.Output);
    }

    [LinuxTheory]
    [InlineData("")]
    [InlineData("--format archive")]
    [InlineData("--format archive --parity 20")]
    [InlineData("--frame-size 1k")]
    public async Task Tar_creates_and_extracts_through_it(string options)
    {
        Exit exit = await ExpectAsync(0, $"""
            set -e; mkdir out; tar -I "$* {options}" -cf t data; hamming verify -q t; tar -I "$* {options}" -xf t -C out
            """);
        Assert.Empty(exit.Errors);
        Wire.AssertSame(Data, Files["out/data"]);
    }

    [LinuxFact]
    public async Task On_a_terminal_it_shows_the_help()
    {
        using var terminal = new PseudoTerminal();
        Exit exit = await ExpectAsync(1, $"hamming < {terminal.Path}");
        Assert.Contains("Examples:", exit.Errors);
        Assert.Empty(exit.Output);

        await ExpectAsync(1, $"TERM=dumb hamming > {terminal.Path}");
        Assert.Equal("Description:", Encoding.ASCII.GetString(await terminal.Master.TakeAsync(12)));
    }

    [LinuxTheory]
    [InlineData("encod data", "Unknown command 'encod'. Did you mean 'encode'?")]
    [InlineData("verfiy data.ham", "Did you mean 'verify'?")]
    [InlineData("Repair data.ham", "Did you mean 'repair'?")]
    [InlineData("noisy data", "For the file, write ./noisy.")]
    [InlineData("check data.ham", "'check' is neither a command nor a file")]
    [InlineData("-q verify data.ham", "must come first")]
    [InlineData("--bogus", "Unknown option '--bogus'")]
    public async Task A_mistyped_command_writes_nothing(string arguments, string advice)
    {
        Files["noisy"] = [];
        await ExpectRefusalAsync(1, $"hamming {arguments}", advice);
    }
}
