using System.Runtime.InteropServices;

namespace HammingStream.Cli.Platform;

/// <summary>The system's own error code, which the runtime passes on in an exception's HResult.</summary>
internal static class SystemError
{
    private const int HighestErrno = 200;
    private const uint WindowsFacility = 0x8007;

    /// <summary>An exception for the last call that failed, like one of the runtime's. For Unix only.</summary>
    public static IOException Last() => new(Marshal.GetLastPInvokeErrorMessage(), Marshal.GetLastPInvokeError());

    public static int? WindowsCodeOf(Exception exception) =>
        OperatingSystem.IsWindows() && (uint)exception.HResult >> 16 == WindowsFacility ? exception.HResult & 0xFFFF : null;

    public static bool IsDiskFull(Exception exception)
    {
        const int NoSpace = 28, HandleDiskFull = 39, DiskFull = 112;
        return exception.HResult == NoSpace || WindowsCodeOf(exception) is HandleDiskFull or DiskFull;
    }

    public static bool IsNameTaken(Exception exception)
    {
        const int Exists = 17, FileExists = 80, AlreadyExists = 183;
        return exception.HResult == Exists || WindowsCodeOf(exception) is FileExists or AlreadyExists;
    }

    /// <summary>The system's words for the error, without the path that the runtime adds, or null if it is not the system's.</summary>
    public static string? Describe(Exception exception)
    {
        int? code = exception.HResult is > 0 and < HighestErrno ? exception.HResult : WindowsCodeOf(exception);
        return code is null ? null : Marshal.GetPInvokeErrorMessage(code.Value).TrimEnd('.', '\r', '\n', ' ');
    }
}
