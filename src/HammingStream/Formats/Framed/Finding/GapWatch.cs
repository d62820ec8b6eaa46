using HammingStream.Formats.Framed.Frames;

namespace HammingStream.Formats.Framed.Finding;

/// <summary>Watches the bytes after a frame, to say what they are once it is known where they end.</summary>
internal sealed class GapWatch(UnreadableInput unreadable)
{
    private long _start;

    // The bytes from _start to _sameUntil all hold _firstValue. Padding can be longer than any window.
    private long _sameUntil;
    private byte _firstValue;

    private OwedTrailer _owed;

    /// <summary>Starts on the bytes after a frame.</summary>
    /// <param name="start">Where the frame ended.</param>
    /// <param name="trailer">The trailer that it was sent with.</param>
    /// <param name="flips">How what stood in the trailer's place differed from it.</param>
    public void Restart(long start, Delimiter trailer, UInt128 flips)
    {
        _start = start;
        _sameUntil = start;
        int bytesFromFirstFlip = flips == 0 ? 0 : ((int)UInt128.Log2(flips) / 8) + 1;
        _owed = new OwedTrailer(trailer, bytesFromFirstFlip);
    }

    /// <summary>Must see each byte before the window moves past it.</summary>
    public void Observe(Window window)
    {
        if (_sameUntil < window.Start || _sameUntil >= window.End)
        {
            return;
        }

        ReadOnlySpan<byte> unseen = window.From(_sameUntil);
        if (_sameUntil == _start)
        {
            _firstValue = unseen[0];
        }

        int other = unseen.IndexOfAnyExcept(_firstValue);
        _sameUntil += other < 0 ? unseen.Length : other;
    }

    public Gap Measure(Window window, long end) =>
        end <= _start ? new Gap(_start, 0, GapKind.Harmless) : new Gap(_start, end - _start, Classify(window, end));

    private GapKind Classify(Window window, long end)
    {
        Observe(window);
        if (unreadable.ErrorWithin(_start, end) is not null)
        {
            return GapKind.Stray;
        }

        if (EndsWithOwedTrailer(window, end))
        {
            return GapKind.Harmless;
        }

        bool isLineEnding = _start >= window.Start && window.Between(_start, end).SequenceEqual("\r\n"u8);
        return end <= _sameUntil || isLineEnding ? GapKind.Padding : GapKind.Stray;
    }

    // Bytes inserted in the last plane or the trailer look like a burst, so the frame verifies before all of it has come.
    private bool EndsWithOwedTrailer(Window window, long end)
    {
        bool inReach = _owed.Length > 0 && end - _start <= FrameLayout.MaxSlip(_owed.Trailer.WireLength);
        if (!inReach || end - _owed.Length < window.Start)
        {
            return false;
        }

        Span<byte> trailer = stackalloc byte[Delimiter.Length];
        _owed.Trailer.Write(trailer);
        return window.Between(end - _owed.Length, end).SequenceEqual(trailer[^_owed.Length..]);
    }

    /// <summary>The last <paramref name="Length"/> bytes of a trailer, which were not in their place.</summary>
    private readonly record struct OwedTrailer(Delimiter Trailer, int Length);
}
