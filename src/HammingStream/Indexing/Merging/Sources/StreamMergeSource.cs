using System.Runtime.CompilerServices;
using HammingStream.Formats;
using HammingStream.Streams.Reading;

namespace HammingStream.Indexing.Merging.Sources;

/// <summary>One of the caller's streams. Offsets count from where it stood at first.</summary>
/// <param name="stream">A seekable stream.</param>
/// <param name="wait">How the call in progress reads it.</param>
internal sealed class StreamMergeSource(Stream stream, StrongBox<Wait> wait) : MergeSource
{
    private readonly long _origin = stream.Position;
    private readonly SectorReader _sectors = new(stream);

    // The furthest read that gave bytes, or stood in for them.
    private SectorRead _furthest;

    public override async ValueTask<SectorRead> ReadAsync(long offset, ArraySegment<byte> room)
    {
        wait.Value.CancellationToken.ThrowIfCancellationRequested();
        if (stream.Position != _origin + offset)
        {
            stream.Position = _origin + offset;
        }

        SectorRead read = await _sectors.ReadAsync(room, wait.Value).ConfigureAwait(false);
        if (read.Count == 0 && IsInsideBadEnd(offset))
        {
            // A stream with no length may end inside its bad last sector, which has been counted in full.
            int count = (int)Math.Min(room.Count, Length - offset);
            room.AsSpan(0, count).Clear();
            return new SectorRead(count, _furthest.Error);
        }

        if (read.Count > 0 && offset + read.Count > Length)
        {
            Length = offset + read.Count;
            _furthest = read;
        }

        return read;
    }

    private bool IsInsideBadEnd(long offset) =>
        _furthest.Error is not null && offset > Length - _furthest.Count && offset < Length;
}
