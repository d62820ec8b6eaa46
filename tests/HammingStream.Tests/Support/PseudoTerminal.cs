using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace HammingStream.Tests;

/// <summary>A pseudo-terminal. What is written to <see cref="Path"/> comes out of <see cref="Master"/>, and the reverse.</summary>
internal sealed class PseudoTerminal : IDisposable
{
    private const int ReadWriteNoControlCloseOnExec = 0x2 | 0x100 | 0x80000;

    public PseudoTerminal()
    {
        int descriptor = posix_openpt(ReadWriteNoControlCloseOnExec);
        byte[] name = new byte[64];
        Check(grantpt(descriptor));
        Check(unlockpt(descriptor));
        Check(ptsname_r(descriptor, name, name.Length));
        Path = System.Text.Encoding.ASCII.GetString(name).TrimEnd('\0');
        Master = new FileStream(new SafeFileHandle(descriptor, ownsHandle: true), FileAccess.ReadWrite, bufferSize: 0);
    }

    public string Path { get; }

    public FileStream Master { get; }

    /// <summary>Opens <see cref="Path"/>, and makes it raw.</summary>
    public SafeFileHandle OpenRaw()
    {
        int descriptor = open(System.Text.Encoding.ASCII.GetBytes(Path + '\0'), ReadWriteNoControlCloseOnExec);

        // More than any system's struct termios.
        byte[] settings = new byte[256];
        Check(tcgetattr(descriptor, settings));
        cfmakeraw(settings);
        Check(tcsetattr(descriptor, when: 0, settings));
        return new SafeFileHandle(descriptor, ownsHandle: true);
    }

    public void Dispose() => Master.Dispose();

    private static void Check(int result)
    {
        if (result != 0)
        {
            throw new IOException("A pseudo-terminal could not be set up.");
        }
    }

    [DllImport("libc")]
    private static extern int open(byte[] path, int flags);

    [DllImport("libc")]
    private static extern int tcgetattr(int descriptor, [Out] byte[] settings);

    [DllImport("libc")]
    private static extern void cfmakeraw([In, Out] byte[] settings);

    [DllImport("libc")]
    private static extern int tcsetattr(int descriptor, int when, byte[] settings);

    [DllImport("libc")]
    private static extern int posix_openpt(int flags);

    [DllImport("libc")]
    private static extern int grantpt(int descriptor);

    [DllImport("libc")]
    private static extern int unlockpt(int descriptor);

    [DllImport("libc")]
    private static extern int ptsname_r(int descriptor, [Out] byte[] name, nint length);
}
