using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace HammingStream.Cli.Platform;

/// <summary>
/// Asks Unix about a file. The layout of <c>struct stat</c> differs from system to system, so this uses Linux's
/// <c>statx</c>, whose layout is fixed. Where that is missing, it uses the runtime's own wrapper of <c>stat</c>, which has
/// one layout on every system, but is no public API.
/// </summary>
internal static class UnixStatus
{
    private const int BufferSize = 256;
    private const int CurrentDirectory = -100;
    private const int EmptyPath = 0x1000;
    private const uint BasicStats = 0x7FF;

    // The variable lets the tests run the fallback on Linux.
    private static bool _hasStatx = OperatingSystem.IsLinux() && Environment.GetEnvironmentVariable("HAMMING_STATX") != "0";

    public static FileStatus? Of(string path)
    {
        byte[] name = Unix.CString(path);
        byte[] status = new byte[BufferSize];
        if (TryStatx(CurrentDirectory, name, 0, status))
        {
            return FromStatx(status);
        }

        return SystemNative_Stat(name, status) == 0 ? FromRuntime(status) : null;
    }

    public static FileStatus? Of(SafeFileHandle file)
    {
        byte[] status = new byte[BufferSize];
        if (TryStatx(Unix.DescriptorOf(file), [0], EmptyPath, status))
        {
            return FromStatx(status);
        }

        return SystemNative_FStat(Unix.DescriptorOf(file), status) == 0 ? FromRuntime(status) : null;
    }

    private static bool TryStatx(int directory, byte[] path, int flags, byte[] status)
    {
        try
        {
            return _hasStatx && statx(directory, path, flags, BasicStats, status) == 0;
        }
        catch (EntryPointNotFoundException)
        {
            _hasStatx = false;
            return false;
        }
    }

    private static FileStatus FromStatx(byte[] status) =>
        Identify(status, KindOf(BitConverter.ToUInt16(status, 28)), volumeAt: 136, inodeAt: 32, deviceAt: 128) with
        {
            LinkCount = BitConverter.ToUInt32(status, 16),
            Owner = OwnerAt(status, 20),
            Length = BitConverter.ToInt64(status, 40),
            Changed = new FileTime(BitConverter.ToInt64(status, 96), BitConverter.ToUInt32(status, 104)),
            Modified = new FileTime(BitConverter.ToInt64(status, 112), BitConverter.ToUInt32(status, 120)),
        };

    private static FileStatus FromRuntime(byte[] status) =>
        Identify(status, KindOf(BitConverter.ToInt32(status, 4)), volumeAt: 88, inodeAt: 104, deviceAt: 96) with
        {
            Owner = OwnerAt(status, 8),
            Length = BitConverter.ToInt64(status, 16),
            Modified = new FileTime(BitConverter.ToInt64(status, 40), BitConverter.ToInt64(status, 48)),
            Changed = new FileTime(BitConverter.ToInt64(status, 56), BitConverter.ToInt64(status, 64)),
        };

    private static FileKind KindOf(int mode) => (mode >> 12) switch
    {
        0x8 => FileKind.Regular,
        0x4 => FileKind.Directory,
        0x6 => FileKind.BlockDevice,
        _ => FileKind.Stream,
    };

    // Any number of nodes may lead to one block device, so it is known by its own number, and not by its node's.
    private static FileStatus Identify(byte[] status, FileKind kind, int volumeAt, int inodeAt, int deviceAt)
    {
        FileIdentity identity = kind == FileKind.BlockDevice
            ? new(Volume: 0, $"device {BitConverter.ToUInt64(status, deviceAt)}")
            : new(BitConverter.ToUInt64(status, volumeAt), $"{BitConverter.ToUInt64(status, inodeAt)}");
        return new FileStatus(kind, identity);
    }

    private static FileOwner OwnerAt(byte[] status, int offset) =>
        new(BitConverter.ToUInt32(status, offset), BitConverter.ToUInt32(status, offset + sizeof(uint)));

    [DllImport("libc")]
    private static extern int statx(int directory, byte[] path, int flags, uint mask, [Out] byte[] status);

    [DllImport("libSystem.Native")]
    private static extern int SystemNative_Stat(byte[] path, [Out] byte[] status);

    [DllImport("libSystem.Native")]
    private static extern int SystemNative_FStat(nint descriptor, [Out] byte[] status);
}
