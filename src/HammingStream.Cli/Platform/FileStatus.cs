using Microsoft.Win32.SafeHandles;

namespace HammingStream.Cli.Platform;

internal enum FileKind
{
    Regular,
    Directory,
    BlockDevice,

    /// <summary>A FIFO, a socket or a character device.</summary>
    Stream,
}

internal sealed record FileOwner(uint User, uint Group);

/// <summary>What a path or a handle leads to, at one moment.</summary>
/// <param name="Kind">What sort of file it is.</param>
/// <param name="Identity">Which file it is.</param>
internal sealed record FileStatus(FileKind Kind, FileIdentity Identity)
{
    /// <summary>Null on Windows.</summary>
    public FileOwner? Owner { get; init; }

    public long Length { get; init; }

    /// <summary>How many hard links it has, or null if the system does not say.</summary>
    public uint? LinkCount { get; init; }

    public FileTime Modified { get; init; }

    /// <summary>On Unix, the time of the last change of any kind, which no program can set back.</summary>
    public FileTime Changed { get; init; }

    /// <summary>Follows links. Returns null if nothing is there.</summary>
    public static FileStatus? Of(string path) =>
        OperatingSystem.IsWindows() ? WindowsStatus.Of(path)
        : OperatingSystem.IsLinux() ? LinuxStatus.Of(path)
        : OperatingSystem.IsMacOS() ? MacStatus.Of(path)
        : null;

    /// <summary>Returns null if the handle is closed.</summary>
    public static FileStatus? Of(SafeFileHandle file) =>
        OperatingSystem.IsWindows() ? WindowsStatus.Of(file)
        : OperatingSystem.IsLinux() ? LinuxStatus.Of(file)
        : OperatingSystem.IsMacOS() ? MacStatus.Of(file)
        : null;

    /// <summary>Where the system does not answer, every file would seem absent, and go unprotected.</summary>
    /// <exception cref="FileException">It does not answer.</exception>
    public static void RequireSupport()
    {
        const string Root = "/";
        if (!OperatingSystem.IsWindows() && Of(Root)?.Kind != FileKind.Directory)
        {
            throw new FileException(
                Root,
                "This system does not say what a file is, so an output could overwrite an input. "
                + "The tool needs Windows, macOS, or Linux with statx.");
        }
    }

    /// <param name="mode">The file's type and permissions.</param>
    /// <param name="volume">The number of the file system that holds it.</param>
    /// <param name="inode">Its number there.</param>
    /// <param name="device">The number of the device that it stands for, if it is one.</param>
    public static FileStatus OnUnix(int mode, ulong volume, ulong inode, ulong device)
    {
        FileKind kind = (mode >> 12) switch
        {
            0x8 => FileKind.Regular,
            0x4 => FileKind.Directory,
            0x6 => FileKind.BlockDevice,
            _ => FileKind.Stream,
        };

        // Any number of nodes may lead to one block device, so it is known by its own number, and not by its node's.
        FileIdentity identity = kind == FileKind.BlockDevice ? new(Volume: 0, $"device {device}") : new(volume, $"{inode}");
        return new FileStatus(kind, identity);
    }
}
