using System.Text;

namespace HammingStream.Tests;

/// <summary>Transfers whose line is a terminal on standard input and output, as in a login.</summary>
[Trait("DiffersBy", "ToolBuild")]
public class TransferTerminalTests : ToolLineTest
{
    // Descriptor 3 is the terminal, set up as for a person.
    private static string Login(string terminal) =>
        $"exec 3<> {terminal}; stty sane <&3; before=$(stty -g <&3); settings() {{ stty -g <&3; }}";

    private const string AwaitRaw = "until stty -a <&3 | grep -q -- -icanon; do sleep 0.02; done";

    [LinuxFact]
    public async Task A_login_is_raw_for_the_transfer_and_is_left_as_it_was_with_nothing_typed()
    {
        await ExpectAsync(0, $"""
            {Login(Near)}; hamming receive -o out <&3 >&3 2>&3 &
            {AwaitRaw}; hamming send small {FarPort} && wait $! && [ $(settings) = $before ] || exit
            stty raw min 0 <&3; cat <&3 > typed
            """);
        Wire.AssertSame(Small, Files["out"]);
        Assert.Empty(Files["typed"]);
    }

    [LinuxFact]
    [Trait("Length", "Long")]
    public async Task The_sender_may_start_while_the_far_terminal_still_echoes()
    {
        await ExpectAsync(0, $"""
            {Login(Near)}; hamming send small {FarPort} &
            sleep 3; hamming receive -o out --timeout 10 <&3 >&3 && wait $!
            """);
        Wire.AssertSame(Small, Files["out"]);
    }

    [LinuxTheory]
    [InlineData("INT", 130)]
    [InlineData("TERM", 143)]
    [InlineData("HUP", 129)]
    [InlineData("KILL", 137)]
    [Trait("Length", "Long")]
    public async Task A_signal_leaves_the_terminal_as_it_was_and_no_file(string signal, int status)
    {
        await ExpectAsync(status, $"""
            {Login(Near)}; set -m; env --default-signal=INT,HUP "$@" receive -o out <&3 >&3 &
            {AwaitRaw}; kill -{signal} -- -$!; wait $!; status=$?
            until [ $(settings) = $before ]; do sleep 0.02; done; exit $status
            """);
        Assert.Equal(["data", "data.ham", "small"], Files.Names);
    }

    [LinuxFact]
    [Trait("Length", "Long")]
    public async Task Three_presses_of_Ctrl_C_end_the_wait()
    {
        using var terminal = new PseudoTerminal();
        using var holder = terminal.OpenRaw();
        Task tool = ExpectRefusalAsync(1, $"hamming receive -o out < {terminal.Path} > {terminal.Path}", "Ctrl-C");
        await terminal.Master.TakeAsync(1);
        terminal.Master.Write([3, 3, 3]);
        await tool;
    }

    [LinuxFact]
    [Trait("Length", "Long")]
    public async Task No_bar_and_no_summary_go_onto_the_line()
    {
        await ExpectAsync(0, $"""
            {Login(Near)}; TERM=xterm hamming send small --baud 115200 <&3 >&3 2>&3 & sender=$!
            {AwaitRaw}; mkfifo line; tee -p heard < {Far} > line & listener=$!
            hamming receive -o out < line > {Far} && wait $sender; status=$?; kill $listener; exit $status
            """);
        Wire.AssertSame(Small, Files["out"]);
        Assert.DoesNotMatch("repeat|receiver|stored", Encoding.Latin1.GetString(Files["heard"]));
    }
}
