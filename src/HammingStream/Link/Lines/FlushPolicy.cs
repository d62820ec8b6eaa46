namespace HammingStream.Link.Lines;

/// <summary>Tells from the time that flushes take whether one can be put off while packets follow each other.</summary>
/// <remarks>
/// A port sends by itself. Its flush only waits until the bytes have left, which leaves the line idle before the next
/// packet, so it is best put off. A buffered stream sends nothing until it is flushed, so its flush must not be.
/// A flush that takes about as long as its bytes need on the line is a port's. One that is far quicker is a buffer's.
/// One that is far slower shows that a buffer in front of a port had held earlier bytes back.
/// </remarks>
internal sealed class FlushPolicy
{
    private const double LeastDrainSeconds = 0.0005;

    // A USB adapter can take 16 ms to tell that it has drained.
    private const double MostLateSeconds = 0.025;

    // A busy machine makes a flush late too, so the finding is not kept for good.
    private const int FlushesAfterLateOne = 200;

    private int _promptFlushesLeft;

    public bool CanPutOff { get; private set; }

    /// <param name="seconds">How long a write and its flush took.</param>
    /// <param name="lineSeconds">How long the line needed for what had been written.</param>
    public void NoteFlush(double seconds, double lineSeconds)
    {
        bool isLate = seconds > lineSeconds + MostLateSeconds;
        _promptFlushesLeft = isLate ? FlushesAfterLateOne : Math.Max(_promptFlushesLeft - 1, 0);
        CanPutOff = _promptFlushesLeft == 0 && seconds > Math.Max(lineSeconds / 2, LeastDrainSeconds);
    }
}
