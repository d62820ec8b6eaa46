using System.Diagnostics;
using System.Text;
using System.Text.RegularExpressions;

namespace HammingStream.Tests;

[Trait("Length", "Long")]
public partial class TerminalTests : ToolTest
{
    [LinuxFact]
    public async Task Binary_output_to_a_terminal_is_refused()
    {
        using var terminal = new PseudoTerminal();
        await ExpectRefusalAsync(1, $"hamming encode -c data > {terminal.Path}", "data: ", "terminal", "-f");
    }

    [LinuxTheory]
    [InlineData("encode", "", true)]
    [InlineData("encode", "1", false)]
    [InlineData("merge", "", true)]
    public async Task Long_work_shows_speed_and_time_left_on_a_terminal(string command, string noColor, bool colored)
    {
        using var terminal = new PseudoTerminal();
        Process tool = Start($"truncate -s 1T big; TERM=xterm NO_COLOR={noColor} exec \"$@\" {command} -c big > /dev/null 2> {terminal.Path}");
        string screen = "";
        try
        {
            byte[] buffer = new byte[4096];
            while (!SpeedAndTime().IsMatch(screen))
            {
                screen += Encoding.UTF8.GetString(buffer, 0, await terminal.Master.ReadAsync(buffer).AsTask().WaitAsync(Sample.Patience));
            }
        }
        finally
        {
            tool.Kill();
            await Folder.FinishAsync(tool);
        }

        Assert.Equal(colored, Color().IsMatch(screen));

        // The tool was killed, and has left the cursor showing.
        Assert.True(screen.LastIndexOf("\e[?25h", StringComparison.Ordinal) >= screen.LastIndexOf("\e[?25l", StringComparison.Ordinal));
    }

    [LinuxFact]
    public async Task Quiet_silences_the_summary() => Assert.Equal(new Exit(0, "", ""), await RunAsync("hamming encode -qf data"));

    [LinuxFact]
    public async Task Help_has_examples_and_the_version_prints()
    {
        Assert.Contains("hamming repair *.ham", (await ExpectAsync(0, "hamming --help")).Output);
        Assert.Contains("hamming merge volumes/*", (await ExpectAsync(0, "hamming merge -h")).Output);
        Assert.Contains("--salvage -o", (await ExpectAsync(0, "hamming decode -h")).Output);
        Assert.Matches(@"^\d+\.\d+\.\d+", (await ExpectAsync(0, "hamming --version")).Output);
        Assert.Matches(@"^\d+\.\d+\.\d+", (await ExpectAsync(0, "hamming -V")).Output);
    }

    [GeneratedRegex(@"B/s.*\d\d:\d\d:\d\d")]
    private static partial Regex SpeedAndTime();

    [GeneratedRegex(@"\e\[(\d+;)*[39]\d(;\d+)*m")]
    private static partial Regex Color();
}
