using HammingStream.Formats;

namespace HammingStream.Indexing.Merging.Sources;

/// <summary>Input to a merge, which can be read at any offset.</summary>
internal abstract class MergeSource
{
    /// <summary>How far it has been read. A block device does not say how long it is.</summary>
    public long Length { get; protected set; }

    /// <summary>The length of the sources that were given before it.</summary>
    public long BytesBefore { get; init; }

    /// <summary>The count is 0 at the end.</summary>
    public abstract ValueTask<SectorRead> ReadAsync(long offset, ArraySegment<byte> room);

    /// <summary>Fills all the room. Zeros stand in for what lies before the source's start, or after its end.</summary>
    public async ValueTask FillAsync(long offset, ArraySegment<byte> room)
    {
        room.AsSpan().Clear();
        int done = (int)Math.Clamp(-offset, 0, room.Count);
        int end = (int)Math.Clamp(Length - offset, 0, room.Count);
        while (done < end)
        {
            SectorRead read = await ReadAsync(offset + done, room.Slice(done, end - done)).ConfigureAwait(false);
            if (read.Count == 0)
            {
                throw new IOException($"A source was cut short during the merge, at byte {offset + done}.");
            }

            done += read.Count;
        }
    }
}
