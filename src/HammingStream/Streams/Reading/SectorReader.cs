using System.Runtime.CompilerServices;
using HammingStream.Formats;

namespace HammingStream.Streams.Reading;

/// <summary>Reads a seekable stream past its bad sectors. Where a read fails, it goes over that range a sector at a time.</summary>
internal sealed class SectorReader(Stream stream)
{
    private const int SectorSize = 512;

    // After each run of this many bad sectors, it checks again that there is still a medium to read.
    private const int SectorsBetweenChecks = 256;

    // That check crosses the stream in this many steps.
    private const int StepsAcross = 16;

    private (long Start, long End) _suspect;
    private long? _lastByteRead;
    private int _badInARow;
    private bool _hasFailed;

    /// <inheritdoc cref="ReadAsync"/>
    public SectorRead Read(ArraySegment<byte> room)
    {
        // An async method would cost a short stream more than its reads do.
        if (!_hasFailed)
        {
            long position = stream.Position;
            try
            {
                return Good(position, stream.Read(room.Array!, room.Offset, room.Count));
            }
            catch (IOException)
            {
                Suspect(position, room.Count);
            }
        }

        return Wait.Outcome(ReadAsync(room, Wait.Blocking));
    }

    /// <exception cref="IOException">The stream is wholly gone. It is left where it was, for another try.</exception>
    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    public async ValueTask<SectorRead> ReadAsync(ArraySegment<byte> room, Wait wait)
    {
        long position = stream.Position;
        if (position < _suspect.Start || position >= _suspect.End)
        {
            try
            {
                return Good(position, await ReadOnAsync(room, wait).ConfigureAwait(false));
            }
            catch (IOException)
            {
                Suspect(position, room.Count);
            }
        }

        ArraySegment<byte> sector = room.Slice(0, (int)Math.Min(room.Count, SectorSize - (position % SectorSize)));
        try
        {
            return Good(position, await ReadOnAsync(sector, wait).ConfigureAwait(false));
        }
        catch (IOException error)
        {
            int count = (int)Math.Min(sector.Count, BytesAfter(position));
            bool isCheckDue = _badInARow % SectorsBetweenChecks == 0;
            if (count <= 0 || (isCheckDue && !await CanReadElsewhereAsync(position, wait).ConfigureAwait(false)))
            {
                stream.Position = position;
                throw;
            }

            _badInARow++;
            sector.AsSpan().Clear();
            stream.Position = position + count;
            return new SectorRead(count, error);
        }
    }

    // After one failure the stream's buffer is avoided for good, since each read ahead could hit the same sector again.
    private ValueTask<int> ReadOnAsync(ArraySegment<byte> room, Wait wait) =>
        _hasFailed ? ReadUnbufferedAsync(room, wait) : stream.ReadAsync(room, wait);

    private async ValueTask<int> ReadUnbufferedAsync(ArraySegment<byte> room, Wait wait)
    {
        long position = stream.Position;
        int count = await UnbufferedReads.ReadAtAsync(stream, position, room, wait).ConfigureAwait(false);
        stream.Position = position + count;
        return count;
    }

    private void Suspect(long position, int count)
    {
        _hasFailed = true;
        _suspect = (position, position + count);
        stream.Position = position;
    }

    private SectorRead Good(long position, int count)
    {
        _badInARow = 0;
        if (count > 0)
        {
            _lastByteRead = position + count - 1;
        }

        return new SectorRead(count);
    }

    // A block device has no length.
    private long BytesAfter(long position) => stream.Length is > 0 and long length ? length - position : long.MaxValue;

    /// <summary>
    /// The last byte that was read, or else the one before this sector, and then places spread evenly over the stream.
    /// If the stream has no length, they are the starts of sectors ahead, each twice as far as the last.
    /// </summary>
    private IEnumerable<long> PlacesToTry(long position)
    {
        long sectorStart = position - (position % SectorSize);
        yield return _lastByteRead ?? sectorStart - 1;

        long length = stream.Length;
        for (int step = 0; step <= StepsAcross; step++)
        {
            yield return length > 0 ? (length - 1) * step / StepsAcross : sectorStart + ((long)SectorSize << step);
        }
    }

    private async ValueTask<bool> CanReadElsewhereAsync(long position, Wait wait)
    {
        foreach (long place in PlacesToTry(position))
        {
            try
            {
                stream.Position = Math.Max(0, place);
                if (await ReadUnbufferedAsync(new(new byte[1]), wait).ConfigureAwait(false) > 0)
                {
                    return true;
                }
            }
            catch (IOException)
            {
                // Try the next place.
            }
            finally
            {
                stream.Position = position;
            }
        }

        return false;
    }
}
