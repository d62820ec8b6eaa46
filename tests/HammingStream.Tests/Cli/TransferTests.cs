using System.Text;

namespace HammingStream.Tests;

/// <summary>The tool at both ends of a transfer.</summary>
[Trait("DiffersBy", "ToolBuild")]
public class TransferTests : ToolLineTest
{
    // Runs the two ends, and prints the sender's status and then the receiver's.
    private Task<Exit> BothAsync(string sender, string receiver) =>
        ExpectAsync(0, $"({receiver}) & ({sender}); sent=$?; wait $!; echo $sent $?");

    [LinuxFact]
    public async Task A_file_crosses_a_noisy_cable_between_two_ports()
    {
        Exit exit = await BothAsync($"hamming send small {NearPort}", $"hamming receive -o out {FarPort}");
        Assert.Equal("0 0\n", exit.Output);
        Wire.AssertSame(Small, Files["out"]);
        Assert.Contains("small: the receiver stored 20,000 bytes", exit.Errors);
        Assert.Contains("wrote 20,000 bytes to out", exit.Errors);
        Assert.DoesNotContain("warning", exit.Errors);
    }

    [LinuxTheory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2047)]
    [InlineData(2048)]
    [InlineData(1_000_000)]
    [Trait("Length", "Long")]
    public async Task Zeros_of_any_length_cross_a_pair_of_pipes(int length)
    {
        Files["zeros"] = new byte[length];
        await ExpectAsync(0, "mkfifo back; hamming send -q zeros < back | hamming receive -q -o out > back");
        Wire.AssertSame(Files["zeros"], Files["out"]);
    }

    [LinuxFact]
    [Trait("Length", "Long")]
    public async Task With_ports_both_ends_are_filters_and_may_take_turns()
    {
        Exit exit = await BothAsync(
            $"cat small | hamming send -q {NearPort} --mode primary",
            $"hamming receive -c {FarPort} --mode secondary | cat > out");
        Assert.Equal(new Exit(0, "0 0\n", ""), exit);
        Wire.AssertSame(Small, Files["out"]);
    }

    [LinuxFact]
    [Trait("Length", "Long")]
    public async Task Force_replaces_a_file_and_takes_nothing_from_standard_input()
    {
        await BothAsync(
            $"hamming send small {NearPort}", $"chmod 400 data; hamming receive -fo data.ham {FarPort} < data");
        Wire.AssertSame(Small, Files["data.ham"]);
        await ExpectAsync(0, "test $(stat -c %a data.ham) = $(stat -c %a small)");
    }

    [LinuxTheory]
    [InlineData("hamming receive -o /dev/full", "No space left")]
    [InlineData("ulimit -f 100; DOTNET_EnableWriteXorExecute=0 hamming receive -o out", "too large")]
    [Trait("Length", "Long")]
    public async Task A_receiver_that_cannot_write_tells_the_sender_why(string receiver, string reason)
    {
        Exit exit = await BothAsync($"hamming send data {NearPort} 2>&1", $"{receiver} {FarPort}");
        Assert.Matches($"The receiver did not store the file: .*{reason}.*\n1 1\n$", exit.Output);
        Assert.Contains(reason, exit.Errors);
        Assert.Equal(["data", "data.ham", "small"], Files.Names);
    }

    [LinuxFact]
    [Trait("Length", "Long")]
    public async Task A_file_that_is_cut_short_while_it_is_sent_is_not_stored()
    {
        Exit exit = await BothAsync(
            $"hamming send data --port {Near} --baud 500000",
            $"hamming receive -c {FarPort} | {{ head -c 1 > /dev/null; : > data; cat > /dev/null; }}");
        Assert.Equal("1 1\n", exit.Output);
        Assert.Contains("data: The file was cut short", exit.Errors);
        Assert.Contains("The far end has given up", exit.Errors);
    }

    [LinuxTheory]
    [InlineData("send small", "send small", "not receiving a file")]
    [InlineData("receive -o a --timeout 4", "receive -o b --timeout 4", "offered no file in 4 s")]
    [InlineData("send small --mode primary", "receive -o a", "--mode")]
    [Trait("Length", "Long")]
    public async Task Ends_that_do_not_go_together_both_fail(string near, string far, string cause)
    {
        Exit exit = await BothAsync($"hamming {near} {NearPort}", $"hamming {far} {FarPort}");
        Assert.Equal("1 1\n", exit.Output);
        Assert.Contains(cause, exit.Errors);
        Assert.Equal(["data", "data.ham", "small"], Files.Names);
    }

    [LinuxTheory]
    [InlineData("send")]
    [InlineData("receive")]
    [InlineData("link")]
    public async Task Help_does_not_speak_of_the_recursive_flag_that_these_commands_lack(string command) =>
        Assert.DoesNotMatch(@"\s-r\b", (await ExpectAsync(0, $"hamming {command} --help")).Output);

    [LinuxFact]
    public Task An_existing_output_is_refused_before_any_wait() =>
        ExpectRefusalAsync(1, $"hamming receive -o data {NearPort}", "data: Already exists", "-f");

    [LinuxTheory]
    [InlineData("send", "Standard input is the line")]
    [InlineData("send data small", "one file")]
    [InlineData("send missing --port NEAR", "missing: No such file")]
    [InlineData("send data --port missing", "missing: No such port")]
    [InlineData("send data --port small", "small: Cannot be set up")]
    [InlineData("send data --port ''", "--port takes")]
    [InlineData("send data --baud 0", "--baud takes")]
    [InlineData("send data --timeout 0", "--timeout takes")]
    [InlineData("send data --timeout 1000001", "--timeout takes")]
    [InlineData("send data --mode half", "primary, secondary")]
    [InlineData("send data --timeout 1000000 < /dev/null > /dev/null", "The line was closed")]
    [InlineData("send data --port NEAR --timeout 1", "Nothing was heard in 1 s")]
    [InlineData("receive -o out --port NEAR --timeout 1", "Nothing was heard in 1 s")]
    [InlineData("receive", "-o")]
    [InlineData("receive out -o out", "-o")]
    [InlineData("receive -c", "Standard output is the line")]
    [InlineData("receive -o /dev/stdout", "Standard output is the line")]
    [InlineData("receive -o missing/out --port NEAR", "missing/out: No such file or directory")]
    [InlineData("link", "--port")]
    [InlineData("ping", "--port")]
    [InlineData("ping --port NEAR --seconds 0", "--seconds takes")]
    [InlineData("send data --dtr off", "--dtr and --rts need a serial port")]
    [InlineData("link --port NEAR --rts low", "on, off")]
    [InlineData("link data --port NEAR", "no file")]
    [Trait("Length", "Long")]
    public Task What_cannot_work_is_refused_with_its_cause(string arguments, string cause) =>
        ExpectRefusalAsync(1, $"hamming {arguments.Replace("NEAR", Near)}", cause);

    [LinuxTheory]
    [InlineData(true, @"B/s.*\d+%.* \d+ repeats?, code (\(\d+,\d+\)|Reed-Solomon)")]
    [InlineData(false, @"B/s.*\d+%.* \d+ flips, code (\(\d+,\d+\)|Reed-Solomon)")]
    [Trait("Length", "Long")]
    public async Task The_bar_shows_the_rate_and_how_the_link_is_doing(bool ofSender, string expected)
    {
        using var screen = new PseudoTerminal();
        using var holder = screen.OpenRaw();
        var shown = new MemoryStream();
        Task watching = Task.Factory.StartNew(
            () => Record.Exception(() => screen.Master.CopyTo(shown)), TaskCreationOptions.LongRunning);
        string errors = $"2> {screen.Path}";
        await BothAsync(
            $"TERM=xterm NO_COLOR=1 hamming send small --port {Near} {(ofSender ? errors : "")}",
            $"TERM=xterm NO_COLOR=1 hamming receive -o out --port {Far} {(ofSender ? "" : errors)}");
        holder.Dispose();
        await watching.WaitAsync(Sample.Patience);
        Assert.Matches(expected, Encoding.UTF8.GetString(shown.ToArray()));
    }
}
