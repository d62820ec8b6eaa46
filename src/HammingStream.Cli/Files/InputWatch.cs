using System.IO.Hashing;
using HammingStream.Cli.Platform;
using HammingStream.Cli.Reporting;

namespace HammingStream.Cli.Files;

/// <summary>
/// Notices a regular file that changes while it is read, because the output would then match no version of it. The
/// check comes with the read that finds the end, before an encoder can write its end marker.
/// </summary>
internal sealed class InputWatch(Input input) : OneWayStream(FileAccess.Read)
{
    private const int BlockSize = 128 * 1024;

    // A longer file may have been added to or rewritten. Only the bytes read since the last seek can tell which.
    private readonly XxHash3 _hash = new();
    private long _hashedBytes;
    private bool _hasEnded;

    // An encoder takes a short read from any other kind of stream for a pause, and a decoder seeks past bad sectors.
    public override bool CanSeek => input.Stream.CanSeek;

    public override long Length => input.Stream.Length;

    public override long Position
    {
        get => input.Stream.Position;
        set => Seek(value, SeekOrigin.Begin);
    }

    public override long Seek(long offset, SeekOrigin origin)
    {
        _hash.Reset();
        _hashedBytes = 0;
        _hasEnded = false;
        return input.Stream.Seek(offset, origin);
    }

    public override int Read(Span<byte> buffer)
    {
        // A file that grows afterwards must not start a second stream.
        if (_hasEnded || buffer.IsEmpty)
        {
            return 0;
        }

        int count = input.Stream.Read(buffer);
        if (count == 0)
        {
            Check();
            _hasEnded = true;
        }
        else if (input.RegularFile is not null)
        {
            _hash.Append(buffer[..count]);
            _hashedBytes += count;
        }

        return count;
    }

    /// <summary>Throws if the file was cut short or rewritten, and warns if it has only grown.</summary>
    private void Check()
    {
        if (input.RegularFile is not { } file)
        {
            return;
        }

        FileStatus before = input.Status!;
        FileStatus now = FileStatus.Of(file.SafeFileHandle)!;
        if (now == before)
        {
            return;
        }

        bool hasGrown = now.Length > before.Length;
        bool looksRewritten = !hasGrown && (now.Length < before.Length || now.Modified != before.Modified);
        bool endedEarly = file.Position < before.Length;
        if (looksRewritten || endedEarly || !ReadsTheSameAgain(file))
        {
            throw new FileException(
                input.Name, "The file was cut short or rewritten while it was read. Try again when nothing is writing to it.");
        }

        if (hasGrown)
        {
            Terminal.Warning($"{input.Name}: The file grew while it was read, so the output may lack its newest part.");
        }
    }

    private bool ReadsTheSameAgain(FileStream file)
    {
        var again = new XxHash3();
        byte[] block = new byte[BlockSize];
        long end = file.Position;
        for (long offset = end - _hashedBytes; offset < end;)
        {
            int count = RandomAccess.Read(file.SafeFileHandle, block.AsSpan(0, (int)Math.Min(BlockSize, end - offset)), offset);
            if (count == 0)
            {
                return false;
            }

            again.Append(block.AsSpan(0, count));
            offset += count;
        }

        return again.GetCurrentHashAsUInt64() == _hash.GetCurrentHashAsUInt64();
    }
}
