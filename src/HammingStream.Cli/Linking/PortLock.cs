using System.Runtime.InteropServices;
using HammingStream.Cli.Platform;
using Microsoft.Win32.SafeHandles;

namespace HammingStream.Cli.Linking;

/// <summary>The advisory lock by which terminal programs on Unix keep off each other's ports.</summary>
internal static class PortLock
{
    private const int ExclusiveWithoutWaiting = 2 | 4;

    // O_RDWR, O_NOCTTY, O_NONBLOCK and O_CLOEXEC.
    private static readonly int OpenFlags =
        OperatingSystem.IsLinux() ? 0x2 | 0x100 | 0x800 | 0x80000 : 0x2 | 0x20000 | 0x4 | 0x1000000;

    private static readonly int WouldBlock = OperatingSystem.IsLinux() ? 11 : 35;

    /// <summary>Returns what holds the lock, or null if there is none to take. Opening the port then tells why.</summary>
    /// <exception cref="FileException">Another program has the lock.</exception>
    public static SafeFileHandle? Take(string name)
    {
        int descriptor = OperatingSystem.IsLinux() || OperatingSystem.IsMacOS() ? open(Unix.CString(name), OpenFlags) : -1;
        if (descriptor < 0)
        {
            return null;
        }

        var holder = new SafeFileHandle(descriptor, ownsHandle: true);
        if (flock(descriptor, ExclusiveWithoutWaiting) != 0 && Marshal.GetLastPInvokeError() == WouldBlock)
        {
            holder.Dispose();
            throw new FileException(name, "Another program has locked the port. Close that program first.");
        }

        return holder;
    }

    [DllImport("libc")]
    private static extern int open(byte[] path, int flags);

    [DllImport("libc", SetLastError = true)]
    private static extern int flock(int descriptor, int operation);
}
