using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace HammingStream.Tests;

/// <summary>Memory between two pages that crash the process when touched.</summary>
internal sealed class GuardedMemory : IDisposable
{
    private const int Size = 1 << 16;
    private const int ReadWrite = 3, PrivateAnonymous = 0x22;

    private readonly nint _mapping = mmap(0, 3 * Size, 0, PrivateAnonymous, -1, 0);

    public GuardedMemory() => Assert.Equal(0, mprotect(_mapping + Size, Size, ReadWrite));

    public Span<byte> Against(bool end, int length) =>
        MemoryMarshal.CreateSpan(ref Unsafe.AddByteOffset(ref Unsafe.NullRef<byte>(), _mapping + Size + (end ? Size - length : 0)), length);

    public Span<byte> Against(bool end, byte[] content)
    {
        content.CopyTo(Against(end, content.Length));
        return Against(end, content.Length);
    }

    public void Dispose() => Assert.Equal(0, munmap(_mapping, 3 * Size));

    [DllImport("libc")]
    private static extern nint mmap(nint address, nint length, int protection, int flags, int descriptor, nint offset);

    [DllImport("libc")]
    private static extern int mprotect(nint address, nint length, int protection);

    [DllImport("libc")]
    private static extern int munmap(nint address, nint length);
}
