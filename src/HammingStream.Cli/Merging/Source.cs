using HammingStream.Cli.Files;
using HammingStream.Cli.Platform;

namespace HammingStream.Cli.Merging;

/// <summary>One input of a merge, as a stream that can seek. Each subclass has its own way to get at the bytes.</summary>
internal abstract class Source(string path) : OneWayStream(FileAccess.Read)
{
    private long _bytesRead;

    public string Path => path;

    public string Name => Input.NameOf(path);

    /// <summary>How much has been read, rereading included. Any thread may ask.</summary>
    public long BytesRead => Volatile.Read(ref _bytesRead);

    /// <summary>The last failure to read, which the merge may have got past.</summary>
    public IOException? ReadError { get; private set; }

    /// <summary>Its modification time, if it is a file.</summary>
    public virtual FileTime? Modified => null;

    public override bool CanSeek => true;

    public override long Position { get; set; }

    public override long Seek(long offset, SeekOrigin origin)
    {
        Position = origin switch
        {
            SeekOrigin.Begin => offset,
            SeekOrigin.Current => Position + offset,
            _ => Length + offset,
        };
        return Position;
    }

    public override int Read(Span<byte> buffer)
    {
        try
        {
            int count = ReadAt(buffer, Position);
            Position += count;
            Interlocked.Add(ref _bytesRead, count);
            return count;
        }
        catch (IOException exception)
        {
            // It stays an IOException, so that the library can skip a bad sector.
            ReadError = exception;
            throw;
        }
    }

    protected abstract int ReadAt(Span<byte> buffer, long offset);
}
