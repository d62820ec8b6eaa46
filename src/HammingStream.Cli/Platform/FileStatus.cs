namespace HammingStream.Cli.Platform;

internal enum FileKind
{
    Regular,
    Directory,
    BlockDevice,

    /// <summary>A FIFO, a socket or a character device.</summary>
    Stream,
}

/// <summary>What a path or a standard stream leads to.</summary>
/// <param name="Kind">What sort of file it is.</param>
/// <param name="Identity">Equal for two names of one file.</param>
/// <param name="Owner">Its user and group, where known.</param>
internal sealed record FileStatus(FileKind Kind, string Identity, (uint User, uint Group)? Owner)
{
    public static FileStatus? OfStandardInput => FromStatx(Unix.Stat(0));

    public static FileStatus? OfStandardOutput => FromStatx(Unix.Stat(1));

    /// <summary>Follows links. Returns null if nothing is there.</summary>
    public static FileStatus? Of(string path) => path.Length == 0 ? null : FromStatx(Unix.Stat(path)) ?? FromPath(path);

    /// <summary>The full path of the file that <paramref name="path"/> leads to, or would create.</summary>
    public static string Resolve(string path)
    {
        // The runtime takes "link/.." as written, which is not the place the system means by it.
        string directory = Path.GetDirectoryName(path) is { Length: > 0 } parent ? parent : ".";
        var file = new FileInfo(Unix.RealPath(path) ?? Path.Join(Unix.RealPath(directory) ?? directory, Path.GetFileName(path)));
        return file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
    }

    private static FileStatus? FromStatx(byte[]? status)
    {
        if (status is null)
        {
            return null;
        }

        FileKind kind = (BitConverter.ToUInt16(status, 28) >> 12) switch
        {
            0x8 => FileKind.Regular,
            0x4 => FileKind.Directory,
            0x6 => FileKind.BlockDevice,
            _ => FileKind.Stream,
        };
        (ulong device, ulong inode) = (BitConverter.ToUInt64(status, 136), BitConverter.ToUInt64(status, 32));
        return new FileStatus(kind, $"{device}:{inode}", (BitConverter.ToUInt32(status, 20), BitConverter.ToUInt32(status, 24)));
    }

    private static FileStatus? FromPath(string path)
    {
        string full = Resolve(path);
        FileKind kind = Directory.Exists(full) ? FileKind.Directory
            : full.StartsWith("/dev/", StringComparison.Ordinal) || full.StartsWith(@"\\.\", StringComparison.Ordinal) ? FileKind.Stream
            : FileKind.Regular;
        return Path.Exists(full) ? new FileStatus(kind, OperatingSystem.IsLinux() ? full : full.ToUpperInvariant(), null) : null;
    }
}
