using HammingStream.Cli.Platform;
using Microsoft.Win32.SafeHandles;

namespace HammingStream.Cli.Files;

/// <summary>An open input file, or standard input.</summary>
internal sealed class Input : IDisposable
{
    public const string Standard = "-";

    public Input(string path)
    {
        Path = path;
        Status = StatusOf(path);
        if (Status?.Kind == FileKind.Directory)
        {
            throw new FileException(Name, "Is a directory. Name the files in it, or pipe it through tar.");
        }

        Stream = path.Length == 0 ? throw new FileNotFoundException()
            : !IsStandard ? Open(Status?.Kind == FileKind.Regular ? Unix.RealPath(path) ?? path : path)
            : Status?.Kind == FileKind.Regular ? new FileStream(new SafeFileHandle(0, ownsHandle: false), FileAccess.Read, bufferSize: 0)
            : Console.OpenStandardInput();
    }

    public string Path { get; }

    public string Name => NameOf(Path);

    public bool IsStandard => Path == Standard;

    public FileStatus? Status { get; }

    public Stream Stream { get; }

    /// <summary>The stream, if it is a regular file: one with a length, which can be read again and never pauses.</summary>
    public FileStream? RegularFile => Status?.Kind == FileKind.Regular && Stream.CanSeek ? (FileStream)Stream : null;

    public static string NameOf(string path) => path == Standard ? "standard input" : path.Length == 0 ? "''" : path;

    public static FileStatus? StatusOf(string path) => path == Standard ? FileStatus.OfStandardInput : FileStatus.Of(path);

    public void Dispose() => Stream.Dispose();

    private static FileStream Open(string path) => new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
}
