using System.IO.Pipes;
using System.Runtime.InteropServices;

namespace HammingStream.Cli.Platform;

/// <summary>
/// A Unix shell that outlives the process, to undo what a signal would leave behind. It has a process group of its own,
/// which Ctrl-C does not reach, and an empty environment.
/// </summary>
internal sealed class CleanupShell(int process)
{
    private const string Shell = "/bin/sh";
    private const int DoNotWait = 1;

    public bool IsRunning => waitpid(process, status: 0, DoNotWait) == 0;

    /// <summary>Returns null if it did not start.</summary>
    /// <param name="script">What it runs.</param>
    /// <param name="pipes">The pipes whose client ends it gets, and the descriptor that each is to have there.</param>
    public static CleanupShell? TryStart(string script, params (AnonymousPipeServerStream Pipe, int Descriptor)[] pipes)
    {
        const short OwnProcessGroup = 0x2;

        // Both are opaque, and this is more than any system needs for them.
        nint[] actions = new nint[128];
        nint[] attributes = new nint[128];
        if (posix_spawn_file_actions_init(actions) != 0 || posix_spawnattr_init(attributes) != 0)
        {
            return null;
        }

        string?[] arguments = ["sh", "-c", script, null];
        int shell = 0;
        bool hasStarted = pipes.All(each => TryPass(actions, each.Pipe, each.Descriptor))
            && posix_spawnattr_setflags(attributes, OwnProcessGroup) == 0
            && posix_spawn(out shell, Unix.CString(Shell), actions, attributes, arguments, environment: [0]) == 0;
        _ = posix_spawn_file_actions_destroy(actions);
        _ = posix_spawnattr_destroy(attributes);
        return hasStarted ? new CleanupShell(shell) : null;
    }

    public void WaitForExit() => _ = waitpid(process, status: 0, options: 0);

    private static bool TryPass(nint[] actions, AnonymousPipeServerStream pipe, int descriptor) =>
        posix_spawn_file_actions_adddup2(actions, (int)pipe.ClientSafePipeHandle.DangerousGetHandle(), descriptor) == 0;

    [DllImport("libc", CharSet = CharSet.Ansi, BestFitMapping = false)]
    private static extern int posix_spawn(
        out int process, byte[] program, nint[] actions, nint[] attributes, string?[] arguments, nint[] environment);

    [DllImport("libc")]
    private static extern int posix_spawn_file_actions_init([Out] nint[] actions);

    [DllImport("libc")]
    private static extern int posix_spawn_file_actions_adddup2([In, Out] nint[] actions, int from, int to);

    [DllImport("libc")]
    private static extern int posix_spawn_file_actions_destroy([In, Out] nint[] actions);

    [DllImport("libc")]
    private static extern int posix_spawnattr_init([Out] nint[] attributes);

    [DllImport("libc")]
    private static extern int posix_spawnattr_setflags([In, Out] nint[] attributes, short flags);

    [DllImport("libc")]
    private static extern int posix_spawnattr_destroy([In, Out] nint[] attributes);

    [DllImport("libc")]
    private static extern int waitpid(int process, nint status, int options);
}
