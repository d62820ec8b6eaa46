using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace HammingStream.Cli.Platform;

/// <summary>The few C library calls that .NET does not offer. On other systems each does nothing, or gives no answer.</summary>
internal static class Unix
{
    public static int DescriptorOf(SafeFileHandle file) => (int)file.DangerousGetHandle();

    public static byte[] CString(string text) => Encoding.UTF8.GetBytes(text + '\0');

    /// <summary>The path with every link resolved, or null if it leads nowhere.</summary>
    /// <exception cref="FileException">It leads through a name that is not UTF-8.</exception>
    public static string? RealPath(string path)
    {
        byte[] resolved = new byte[4096];
        if (OperatingSystem.IsWindows() || realpath(CString(path), resolved) == 0)
        {
            return null;
        }

        string real = Encoding.UTF8.GetString(resolved.AsSpan(0, Array.IndexOf(resolved, (byte)0)));
        Paths.RefuseIfUndecoded(real);
        return real;
    }

    /// <summary>Whether it is a terminal or a serial port.</summary>
    public static bool IsTerminal(SafeFileHandle file) => !OperatingSystem.IsWindows() && isatty(DescriptorOf(file)) == 1;

    /// <summary>Changes the owner and group; <see cref="uint.MaxValue"/> leaves one as it is.</summary>
    public static bool TrySetOwner(SafeFileHandle file, uint user, uint group) => fchown(DescriptorOf(file), user, group) == 0;

    /// <summary>The size of a block device, which its status gives as 0, or null if the system does not say.</summary>
    public static long? DeviceLength(SafeFileHandle device)
    {
        const int FromEnd = 2;

        // In a 32-bit process the C library's offset may be too narrow for a disk.
        if (!OperatingSystem.IsLinux() || !Environment.Is64BitProcess)
        {
            return null;
        }

        long end = lseek(DescriptorOf(device), offset: 0, FromEnd);
        return end > 0 ? end : null;
    }

    /// <summary>Puts a file's data on the disk.</summary>
    /// <exception cref="IOException">The disk failed. A file system that cannot sync at all is no failure.</exception>
    public static void Sync(SafeFileHandle file)
    {
        const int NotSupportedByFile = 22;
        if (!OperatingSystem.IsWindows() && fsync(DescriptorOf(file)) != 0 && Marshal.GetLastPInvokeError() != NotSupportedByFile)
        {
            throw SystemError.Last();
        }
    }

    /// <summary>Makes a rename in <paramref name="directory"/> durable, if the directory can be read.</summary>
    public static void SyncDirectory(string directory)
    {
        if (!OperatingSystem.IsWindows() && open(CString(directory), 0) is >= 0 and int descriptor)
        {
            using var handle = new SafeFileHandle(descriptor, ownsHandle: true);
            Sync(handle);
        }
    }

    [DllImport("libc")]
    private static extern nint realpath(byte[] path, [Out] byte[] resolved);

    [DllImport("libc")]
    private static extern int isatty(int descriptor);

    [DllImport("libc")]
    private static extern int fchown(int descriptor, uint user, uint group);

    [DllImport("libc")]
    private static extern int open(byte[] path, int flags);

    [DllImport("libc")]
    private static extern long lseek(int descriptor, long offset, int origin);

    [DllImport("libc", SetLastError = true)]
    private static extern int fsync(int descriptor);
}
