using System.Runtime.InteropServices;

namespace HammingStream.Cli.Platform;

/// <summary>The classic Windows console prints escape codes as text, unless a program asks it to obey them.</summary>
internal static class WindowsConsole
{
    // ENABLE_PROCESSED_OUTPUT and ENABLE_VIRTUAL_TERMINAL_PROCESSING
    private const uint EscapeCodes = 0x1 | 0x4;

    /// <summary>Returns false if the console on standard error cannot obey them, as before Windows 10.</summary>
    public static bool TryEnableEscapeCodes()
    {
        nint console = StandardStreams.ErrorHandle.DangerousGetHandle();
        return GetConsoleMode(console, out uint mode) && SetConsoleMode(console, mode | EscapeCodes);
    }

    [DllImport("kernel32")]
    private static extern bool GetConsoleMode(nint console, out uint mode);

    [DllImport("kernel32")]
    private static extern bool SetConsoleMode(nint console, uint mode);
}
