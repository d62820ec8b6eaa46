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
        Assert.Equal((0, 0, 0), (grantpt(descriptor), unlockpt(descriptor), ptsname_r(descriptor, name, name.Length)));
        Path = System.Text.Encoding.ASCII.GetString(name).TrimEnd('\0');
        Master = new FileStream(new SafeFileHandle(descriptor, ownsHandle: true), FileAccess.ReadWrite, bufferSize: 0);
    }

    public string Path { get; }

    public FileStream Master { get; }

    public void Dispose() => Master.Dispose();

    [DllImport("libc")]
    private static extern int posix_openpt(int flags);

    [DllImport("libc")]
    private static extern int grantpt(int descriptor);

    [DllImport("libc")]
    private static extern int unlockpt(int descriptor);

    [DllImport("libc")]
    private static extern int ptsname_r(int descriptor, [Out] byte[] name, nint length);
}
