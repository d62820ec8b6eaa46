using System.Globalization;

namespace HammingStream.Tests;

/// <summary>The tool reads a FIFO that the script holds open as descriptor 3.</summary>
[Trait("Length", "Long")]
public class SignalTests : ToolTest
{
    // A background job would otherwise ignore SIGINT and SIGQUIT.
    private const string Tool = "env --default-signal=INT,QUIT,HUP \"$@\"";

    public static TheoryData<string, int, int> Endings { get; } = new()
    {
        { "INT", 130, 1 },
        { "TERM", 143, 1 },
        { "HUP", 129, 1 },
        { "QUIT", 131, 1 },
        { "ABRT", 134, 1 },
        { "USR1", 138, 1 },
        { "XCPU", 152, 1 },
        { "KILL", 137, 1 },
        { "INT", 130, 0 },
        { "USR1", 138, 0 },
        { "KILL", 137, 0 },
    };

    [LinuxTheory]
    [MemberData(nameof(Endings))]
    public async Task A_signal_just_before_the_end_of_input_leaves_only_the_old_output(string signal, int status, int unnamed)
    {
        await ExpectAsync(status, $"""
            ulimit -c 0; mkfifo fifo; set -m; HAMMING_TMPFILE={unnamed} {Tool} encode -f -o data.ham < fifo &
            exec 3> fifo; head -c 150000 data >&3; kill -{signal} -- -$!; exec 3>&-; wait $!
            """);
        Assert.Equal(["data", "data.ham", "fifo"], Files.Names);
        Wire.AssertSame(Encoded, Files["data.ham"]);
    }

    [LinuxFact]
    public async Task Interrupted_standard_output_does_not_verify()
    {
        await ExpectAsync(130, $"""
            mkfifo fifo; {Tool} < fifo > out &
            exec 3> fifo; cat data data >&3; kill -INT $!; exec 3>&-; wait $!
            """);
        await ExpectAsync(2, "hamming verify out");
    }

    [LinuxFact]
    public async Task A_named_temporary_file_is_removed_from_a_folder_of_any_name()
    {
        Exit exit = await ExpectAsync(0, $"""
            folder=$' a\\c\n$(b) "%s\'*é'; mkdir "$folder"; mkfifo fifo; HAMMING_TMPFILE=0 "$@" encode -o "$folder/out" < fifo &
            exec 3> fifo; cat data >&3; ls -A "$folder"; kill $!; wait
            """);
        Assert.StartsWith(".hamming-", exit.Output);
        await ExpectAsync(0, "rmdir ./*/");
    }

    [LinuxFact]
    public async Task A_background_job_goes_on_ignoring_Ctrl_C()
    {
        await ExpectAsync(0, """
            mkfifo fifo; "$@" encode -o out < fifo &
            exec 3> fifo; cat data >&3; kill -INT $!; exec 3>&-; wait $!
            """);
        await ExpectAsync(0, "hamming -dc out | cmp - data");
    }

    // The race with a handler is seldom lost on an idle machine, so this looks for its cause.
    [LinuxFact]
    public async Task No_signal_that_ends_it_has_a_handler_even_with_a_progress_bar()
    {
        const ulong HangUpInterruptQuitAbortAndTerminate = 0b0100_0000_0010_0111;
        using var terminal = new PseudoTerminal();
        Task<Exit> run = ExpectAsync(0, $"""
            mkfifo fifo; exec 4<> {terminal.Path}; TERM=xterm HAMMING_TMPFILE=0 {Tool} encode -o out < fifo 2>&4 &
            exec 3> fifo; read -r <&4; sed -n 's/^SigCgt:\s*//p' /proc/$!/status; exec 3>&-; wait $!
            """);

        // This is more than the codes that come before the first bar.
        await terminal.Master.TakeAsync(100);
        terminal.Master.Write("\n"u8);
        ulong caught = ulong.Parse((await run).Output, NumberStyles.HexNumber, CultureInfo.InvariantCulture);
        Assert.Equal(0UL, caught & HangUpInterruptQuitAbortAndTerminate);
    }
}
