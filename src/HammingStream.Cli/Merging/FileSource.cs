using HammingStream.Cli.Files;
using HammingStream.Cli.Platform;

namespace HammingStream.Cli.Merging;

/// <summary>A regular file. It may be closed between reads, and must not change, because its frames are found first and read later.</summary>
internal sealed class FileSource : Source
{
    private readonly FileStatus _status;
    private readonly OpenFiles _openFiles;

    // Standard input may be a file of which a part has been read already.
    private readonly long _start;

    /// <param name="input">A regular file, which <paramref name="openFiles"/> holds.</param>
    /// <param name="openFiles">Where to ask for it again.</param>
    public FileSource(Input input, OpenFiles openFiles)
        : base(input.Path)
    {
        _status = input.Status!;
        _start = input.RegularFile!.Position;
        _openFiles = openFiles;
    }

    public override long Length => Math.Max(0, _status.Length - _start);

    public override FileTime? Modified => _status.Modified;

    protected override int ReadAt(Span<byte> buffer, long offset)
    {
        FileStream file = _openFiles.Get(Path).RegularFile ?? throw Changed();
        int count = RandomAccess.Read(file.SafeFileHandle, buffer, _start + offset);

        // Asking after each read means that no byte of another version is ever passed on.
        FileStatus now = FileStatus.Of(file.SafeFileHandle)!;
        bool isSame = now.Identity == _status.Identity && now.Length == _status.Length && now.Modified == _status.Modified;
        return isSame ? count : throw Changed();
    }

    private FileException Changed() => new(Name, "The file changed during the merge. Try again when nothing is writing to it.");
}
