using HammingStream.Cli.Platform;

namespace HammingStream.Cli.Files;

/// <summary>An open input file, or standard input.</summary>
internal sealed class Input : IDisposable
{
    public const string Standard = "-";

    public Input(string path)
    {
        Path = path;
        Paths.RefuseIfUndecoded(path);
        Status = StatusOf(path);
        if (Status?.Kind == FileKind.Directory)
        {
            throw new FileException(Name, "Is a directory. Name the files in it, add -r, or pipe it through tar.");
        }

        bool isRegular = Status?.Kind == FileKind.Regular;
        Stream = IsStandard ? OpenStandard(isRegular) : Open(path, isRegular);
        if (isRegular && Stream is FileStream { CanSeek: true } file)
        {
            RegularFile = file;
            Status = FileStatus.Of(file.SafeFileHandle);
        }
    }

    private Input()
    {
        Path = Standard;
        Stream = Stream.Null;
    }

    /// <summary>For an output that is made from no file here, and so has no metadata to take and no input to spare.</summary>
    public static Input None => new();

    public string Path { get; }

    public string Name => NameOf(Path);

    public bool IsStandard => Path == Standard;

    /// <summary>What the input was when it was opened.</summary>
    public FileStatus? Status { get; }

    public Stream Stream { get; }

    /// <summary>The stream, if it is a regular file: one with a length, which can be read again and never pauses.</summary>
    public FileStream? RegularFile { get; }

    /// <summary>Whether it is a serial port or a terminal, which is usually read until the tool is interrupted.</summary>
    public bool IsPort => Status?.Kind == FileKind.Stream
        && Unix.IsTerminal(Stream is FileStream file ? file.SafeFileHandle : StandardStreams.InputHandle);

    public static string NameOf(string path) => path switch
    {
        Standard => "standard input",
        "" => "''",
        _ => path,
    };

    public static FileStatus? StatusOf(string path) =>
        path == Standard ? FileStatus.Of(StandardStreams.InputHandle) : FileStatus.Of(path);

    public void Dispose() => Stream.Dispose();

    private static Stream OpenStandard(bool isRegular) =>
        isRegular ? new FileStream(StandardStreams.InputHandle, FileAccess.Read, bufferSize: 0) : StandardStreams.OpenInput();

    private static FileStream Open(string path, bool isRegular)
    {
        if (Paths.IsBlank(path))
        {
            throw new FileNotFoundException();
        }

        string resolved = isRegular ? Unix.RealPath(path) ?? path : path;
        return new FileStream(resolved, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
    }
}
