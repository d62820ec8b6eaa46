namespace HammingStream.Link.Protocol;

/// <summary>
/// The bytes of a stream from <paramref name="Start"/> up to, but not including, <paramref name="End"/>.
/// </summary>
internal readonly record struct ByteRange(long Start, long End)
{
    public int Length => (int)(End - Start);
}

/// <summary>A set of offsets in a stream, as ranges that are in order and do not touch.</summary>
internal sealed class RangeSet
{
    private readonly List<ByteRange> _ranges = [];

    public bool IsEmpty => _ranges.Count == 0;

    public ByteRange First => _ranges[0];

    public void Add(ByteRange range)
    {
        if (range.Length <= 0)
        {
            return;
        }

        int index = _ranges.Count;
        while (index > 0 && _ranges[index - 1].End >= range.Start)
        {
            index--;
        }

        while (index < _ranges.Count && _ranges[index].Start <= range.End)
        {
            range = new ByteRange(Math.Min(range.Start, _ranges[index].Start), Math.Max(range.End, _ranges[index].End));
            _ranges.RemoveAt(index);
        }

        _ranges.Insert(index, range);
    }

    public void RemoveBefore(long offset)
    {
        while (!IsEmpty && First.End <= offset)
        {
            _ranges.RemoveAt(0);
        }

        if (!IsEmpty && First.Start < offset)
        {
            _ranges[0] = First with { Start = offset };
        }
    }
}
