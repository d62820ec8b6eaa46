using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace HammingStream.Cli.Platform;

/// <summary>Standard input and output, as files.</summary>
internal static class StandardStreams
{
    /// <summary>What a shell shows for a process that SIGPIPE ended.</summary>
    private const int ClosedPipeStatus = 141;

    public static SafeFileHandle InputHandle => HandleOf(descriptor: 0);

    public static SafeFileHandle OutputHandle => HandleOf(descriptor: 1);

    public static Stream OpenOutput()
    {
        // The console's stream hides a closed pipe, and Windows has no signal for one.
        bool mayBeWindowsPipe =
            OperatingSystem.IsWindows() && Console.IsOutputRedirected && FileStatus.Of(OutputHandle)?.Kind == FileKind.Stream;
        return mayBeWindowsPipe ? new FileStream(OutputHandle, FileAccess.Write, bufferSize: 0) : Console.OpenStandardOutput();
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

    private static SafeFileHandle HandleOf(int descriptor)
    {
        const int WindowsStandardInput = -10;
        return new SafeFileHandle(OperatingSystem.IsWindows() ? GetStdHandle(WindowsStandardInput - descriptor) : descriptor, ownsHandle: false);
    }

    [DllImport("kernel32")]
    private static extern nint GetStdHandle(int which);
}
