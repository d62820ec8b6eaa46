namespace HammingStream.Formats.Sequencing;

/// <summary>
/// The offsets in the input at which recent streams began. If another stream later claims the same start, the one that
/// was delivered has been written over its first bytes.
/// </summary>
internal sealed class StreamStarts
{
    private const int MostRemembered = 64;

    private readonly Queue<long> _offsets = new();
    private long _highestForgotten = long.MinValue;

    /// <summary>Whether a stream began at this offset, or it lies too many streams back to tell.</summary>
    public bool MayInclude(long offset) => offset <= _highestForgotten || _offsets.Contains(offset);

    public void Add(long offset)
    {
        if (_offsets.Count == MostRemembered)
        {
            _highestForgotten = Math.Max(_highestForgotten, _offsets.Dequeue());
        }

        _offsets.Enqueue(offset);
    }
}
