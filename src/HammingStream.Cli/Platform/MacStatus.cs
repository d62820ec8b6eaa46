using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace HammingStream.Cli.Platform;

/// <summary>Asks macOS about a file with stat(2), in its form with 64-bit inode numbers.</summary>
internal static class MacStatus
{
    // On Intel the plain names give an older layout.
    private static bool IsIntel => RuntimeInformation.ProcessArchitecture == Architecture.X64;

    public static FileStatus? Of(string path)
    {
        byte[] name = Unix.CString(path);
        int result = IsIntel ? statOnIntel(name, out Stat status) : stat(name, out status);
        return result == 0 ? Convert(status) : null;
    }

    public static FileStatus? Of(SafeFileHandle file)
    {
        int descriptor = Unix.DescriptorOf(file);
        int result = IsIntel ? fstatOnIntel(descriptor, out Stat status) : fstat(descriptor, out status);
        return result == 0 ? Convert(status) : null;
    }

    private static FileStatus Convert(in Stat status) =>
        FileStatus.OnUnix(status.Mode, status.Volume, status.Inode, status.Device) with
        {
            LinkCount = status.LinkCount,
            Owner = new FileOwner(status.User, status.Group),
            Length = status.Size,
            Changed = new FileTime(status.ChangedSeconds, status.ChangedNanoseconds),
            Modified = new FileTime(status.ModifiedSeconds, status.ModifiedNanoseconds),
        };

    [DllImport("libc")]
    private static extern int stat(byte[] path, out Stat status);

    [DllImport("libc")]
    private static extern int fstat(int descriptor, out Stat status);

    [DllImport("libc", EntryPoint = "stat$INODE64")]
    private static extern int statOnIntel(byte[] path, out Stat status);

    [DllImport("libc", EntryPoint = "fstat$INODE64")]
    private static extern int fstatOnIntel(int descriptor, out Stat status);

    /// <summary>The fields of <c>struct stat</c> that the tool needs.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 144)]
    private struct Stat
    {
        [FieldOffset(0)] public uint Volume;
        [FieldOffset(4)] public ushort Mode;
        [FieldOffset(6)] public ushort LinkCount;
        [FieldOffset(8)] public ulong Inode;
        [FieldOffset(16)] public uint User;
        [FieldOffset(20)] public uint Group;
        [FieldOffset(24)] public uint Device;
        [FieldOffset(48)] public long ModifiedSeconds;
        [FieldOffset(56)] public long ModifiedNanoseconds;
        [FieldOffset(64)] public long ChangedSeconds;
        [FieldOffset(72)] public long ChangedNanoseconds;
        [FieldOffset(96)] public long Size;
    }
}
