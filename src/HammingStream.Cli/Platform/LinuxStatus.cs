using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace HammingStream.Cli.Platform;

/// <summary>Asks Linux about a file with statx(2), whose result has one layout on every processor, unlike stat's.</summary>
internal static class LinuxStatus
{
    private const int CurrentDirectory = -100;
    private const int EmptyPath = 0x1000;
    private const uint BasicStats = 0x7FF;

    public static FileStatus? Of(string path) => Ask(CurrentDirectory, path, flags: 0);

    public static FileStatus? Of(SafeFileHandle file) => Ask(Unix.DescriptorOf(file), "", EmptyPath);

    private static FileStatus? Ask(int directory, string path, int flags)
    {
        try
        {
            return statx(directory, Unix.CString(path), flags, BasicStats, out Statx result) == 0 ? Convert(result) : null;
        }
        catch (EntryPointNotFoundException)
        {
            return null;
        }
    }

    private static FileStatus Convert(in Statx status) =>
        FileStatus.OnUnix(status.Mode, status.Volume, status.Inode, status.Device) with
        {
            LinkCount = status.LinkCount,
            Owner = new FileOwner(status.User, status.Group),
            Length = status.Size,
            Changed = new FileTime(status.ChangedSeconds, status.ChangedNanoseconds),
            Modified = new FileTime(status.ModifiedSeconds, status.ModifiedNanoseconds),
        };

    [DllImport("libc")]
    private static extern int statx(int directory, byte[] path, int flags, uint mask, out Statx status);

    /// <summary>The fields of <c>struct statx</c> that the tool needs. A major and a minor number are read as one.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 256)]
    private struct Statx
    {
        [FieldOffset(16)] public uint LinkCount;
        [FieldOffset(20)] public uint User;
        [FieldOffset(24)] public uint Group;
        [FieldOffset(28)] public ushort Mode;
        [FieldOffset(32)] public ulong Inode;
        [FieldOffset(40)] public long Size;
        [FieldOffset(96)] public long ChangedSeconds;
        [FieldOffset(104)] public uint ChangedNanoseconds;
        [FieldOffset(112)] public long ModifiedSeconds;
        [FieldOffset(120)] public uint ModifiedNanoseconds;
        [FieldOffset(128)] public ulong Device;
        [FieldOffset(136)] public ulong Volume;
    }
}
