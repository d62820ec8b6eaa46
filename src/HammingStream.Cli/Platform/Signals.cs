using System.Runtime.InteropServices;

namespace HammingStream.Cli.Platform;

/// <summary>
/// Leaves signals their default action, so that the kernel ends the process before it can take another step. Ctrl-C also
/// ends whatever feeds the tool. A handler would run on another thread, and meanwhile the tool would take the end of its
/// input for the end of the data, and finish its output. So on Unix nothing may register for a signal, or use the runtime's
/// console or its Process class, which both do.
/// </summary>
internal static class Signals
{
    private const int Interrupt = 2;
    private const int Quit = 3;
    private const int Abort = 6;
    private const int ClosedPipe = 13;
    private const int Terminate = 15;
    private const int FileTooLarge = 25;

    private const nint Default = 0;
    private const nint Ignore = 1;

    public static void SetDispositions()
    {
        if (OperatingSystem.IsWindows())
        {
            return;
        }

        RemoveHandler(Interrupt);
        RemoveHandler(Quit);
        RemoveHandler(Abort);
        RemoveHandler(Terminate);

        // The runtime ignores a closed pipe, which should end a filter.
        _ = signal(ClosedPipe, Default);

        // This makes a file size limit an ordinary write error, with a message.
        _ = signal(FileTooLarge, Ignore);
    }

    /// <summary>Makes a closed pipe an ordinary write error, for a command that has a far end to tell.</summary>
    public static void IgnoreClosedPipe()
    {
        if (!OperatingSystem.IsWindows())
        {
            _ = signal(ClosedPipe, Ignore);
        }
    }

    // A shell starts a background job with Ctrl-C ignored, and that must hold.
    private static void RemoveHandler(int number)
    {
        // The size of struct sigaction differs from system to system, but it starts with the handler.
        nint[] current = new nint[64];
        if (sigaction(number, replacement: 0, current) == 0 && current[0] != Ignore)
        {
            _ = signal(number, Default);
        }
    }

    [DllImport("libc")]
    private static extern nint signal(int number, nint handler);

    [DllImport("libc")]
    private static extern int sigaction(int number, nint replacement, [Out] nint[] current);
}
