using HammingStream.Formats;

namespace HammingStream.Indexing.Merging.Sources;

/// <summary>Sources that have been read, one after the other as if they were one file.</summary>
internal sealed class JoinedMergeSource : MergeSource
{
    private readonly List<MergeSource> _parts;
    private readonly List<long> _starts = [];

    public JoinedMergeSource(IEnumerable<MergeSource> sources)
    {
        _parts = [.. sources.Where(source => source.Length > 0)];
        foreach (MergeSource part in _parts)
        {
            _starts.Add(Length);
            Length += part.Length;
        }
    }

    public override ValueTask<SectorRead> ReadAsync(long offset, ArraySegment<byte> room)
    {
        if (offset >= Length)
        {
            return new ValueTask<SectorRead>(new SectorRead(Count: 0));
        }

        int found = _starts.BinarySearch(offset);
        int index = found >= 0 ? found : ~found - 1;
        long offsetInPart = offset - _starts[index];
        int count = (int)Math.Min(room.Count, _parts[index].Length - offsetInPart);
        return _parts[index].ReadAsync(offsetInPart, room.Slice(0, count));
    }
}
