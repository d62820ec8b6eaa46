using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace HammingStream.Cli.Platform;

/// <summary>
/// The standard streams, as plain bytes. On Unix the runtime's console must not be read or written: it edits a terminal's
/// input as lines, sends it control codes even if it is a serial port, and takes over Ctrl-C.
/// </summary>
internal static class StandardStreams
{
    /// <summary>What a shell shows for a process that SIGPIPE ended.</summary>
    private const int ClosedPipeStatus = 141;

    public static SafeFileHandle InputHandle => HandleOf(descriptor: 0);

    public static SafeFileHandle OutputHandle => HandleOf(descriptor: 1);

    public static SafeFileHandle ErrorHandle => HandleOf(descriptor: 2);

    /// <summary>Points <see cref="Console.Out"/> and <see cref="Console.Error"/> at the descriptors, for libraries too.</summary>
    public static void BypassConsole()
    {
        if (!OperatingSystem.IsWindows())
        {
            Console.SetOut(OpenText(descriptor: 1));
            Console.SetError(OpenText(descriptor: 2));
        }
    }

    public static Stream OpenInput() =>
        OperatingSystem.IsWindows() ? Console.OpenStandardInput() : Open(descriptor: 0, FileAccess.Read);

    public static Stream OpenOutput()
    {
        if (!OperatingSystem.IsWindows())
        {
            return Open(descriptor: 1, FileAccess.Write);
        }

        // The console's stream hides a closed pipe, and Windows has no signal for one.
        bool mayBePipe = Console.IsOutputRedirected && FileStatus.Of(OutputHandle)?.Kind == FileKind.Stream;
        return mayBePipe ? new FileStream(OutputHandle, FileAccess.Write, bufferSize: 0) : Console.OpenStandardOutput();
    }

    /// <summary>On Unix, lets the reader of standard output see its end while the process goes on.</summary>
    public static void EndOutput()
    {
        const string Descriptors = "/dev/fd";
        if (OperatingSystem.IsWindows() || !Directory.Exists(Descriptors) || FileStatus.Of(OutputHandle) is not { } output)
        {
            return;
        }

        // A socket that is the input too stays open, so only a shutdown shows the end. It fails on other files.
        if (output.Identity.MayBe(FileStatus.Of(InputHandle)?.Identity))
        {
            const int Writing = 1;
            _ = shutdown(Unix.DescriptorOf(OutputHandle), Writing);
        }

        // The runtime keeps a copy of the descriptor. Closing one would free its number for the next file that is opened.
        using SafeFileHandle nowhere = File.OpenHandle("/dev/null", FileMode.Open, FileAccess.ReadWrite);
        foreach (string path in Directory.GetFileSystemEntries(Descriptors))
        {
            int descriptor = int.Parse(Path.GetFileName(path), CultureInfo.InvariantCulture);
            using var handle = new SafeFileHandle(descriptor, ownsHandle: false);
            bool isInputOrErrors = descriptor is 0 or 2;
            if (!isInputOrErrors && output.Identity.MayBe(FileStatus.Of(handle)?.Identity))
            {
                _ = dup2(Unix.DescriptorOf(nowhere), descriptor);
            }
        }
    }

    /// <summary>Does on Windows what SIGPIPE does elsewhere.</summary>
    public static void ExitIfPipeClosed(Exception writeError)
    {
        const int BrokenPipe = 109, PipeClosing = 232, PipeNotConnected = 233;
        if (SystemError.WindowsCodeOf(writeError) is BrokenPipe or PipeClosing or PipeNotConnected)
        {
            Environment.Exit(ClosedPipeStatus);
        }
    }

    // On Unix the default is UTF-8, as for the names of files. Asking the console for the locale's takes 5 ms.
    private static StreamWriter OpenText(int descriptor) =>
        new(Open(descriptor, FileAccess.Write), Encoding.Default) { AutoFlush = true };

    private static SafeFileHandle HandleOf(int descriptor)
    {
        const int WindowsStandardInput = -10;
        nint handle = OperatingSystem.IsWindows() ? GetStdHandle(WindowsStandardInput - descriptor) : IfInherited(descriptor);
        return new SafeFileHandle(handle, ownsHandle: false);
    }

    private static DescriptorStream Open(int descriptor, FileAccess direction) => new(IfInherited(descriptor), direction);

    /// <summary>
    /// Returns the descriptor, or one on which every call fails if the tool was started with it closed. The runtime has
    /// then taken its number for a pipe of its own, where a read would wait for ever and a write would be lost.
    /// </summary>
    private static int IfInherited(int descriptor)
    {
        const int GetFlags = 1;
        const int CloseOnExec = 1;
        const int Invalid = -1;

        // The runtime sets this flag on what it opens, and a descriptor that has come through an exec cannot have it.
        bool isInherited = (fcntl(descriptor, GetFlags) & CloseOnExec) == 0;
        return isInherited ? descriptor : Invalid;
    }

    [DllImport("libc")]
    private static extern int fcntl(int descriptor, int command);

    [DllImport("libc")]
    private static extern int dup2(int from, int to);

    [DllImport("libc")]
    private static extern int shutdown(int socket, int direction);

    [DllImport("kernel32")]
    private static extern nint GetStdHandle(int which);
}
