using HammingStream.Formats.Framing;
using HammingStream.Formats.Framing.Reading;

namespace HammingStream.Formats.Sequencing;

/// <summary>
/// The Framed frames that have failed since the last one verified. They only fill in the detail of a range that the
/// sequence leaves open, so what they say stays a guess until the next frame verifies.
/// </summary>
/// <param name="output">Receives the losses.</param>
/// <param name="unreadable">Says where the input could not be read.</param>
internal sealed class CorruptFrames(Queue<Placement> output, UnreadableInput unreadable)
{
    private const int MostFrames = 1024;
    private const int MostBytes = FrameLayout.MaxDataLength;

    private readonly Queue<Held> _held = new();
    private int _bytes;

    // Frames that start before this offset in the input have been reported.
    private long _reportedWireEnd;

    public bool IsEmpty => _held.Count == 0;

    /// <param name="frame">The frame.</param>
    /// <param name="offset">Where its data would start.</param>
    /// <param name="length">The length that it claims; 0 if it seems to hold nothing new.</param>
    /// <param name="gapStart">Where in the input the last verified frame ended.</param>
    public void Hold(Frame frame, long offset, int length, long gapStart)
    {
        _held.Enqueue(new Held(frame, offset, length, gapStart));
        _bytes += length;

        // With so much waiting, the oldest must be taken at its word.
        while (_held.Count > MostFrames || _bytes > MostBytes)
        {
            GiveUpOldest(long.MaxValue);
        }
    }

    /// <summary>Reports the frames without waiting for the next that verifies. Their guesses still wait.</summary>
    public void Report()
    {
        foreach (Held held in _held)
        {
            if (!IsReported(held))
            {
                ReportGapBefore(held);
                Report(held, held.End);
            }
        }
    }

    /// <summary>Takes the frames at their word, as far as the data up to <paramref name="end"/> goes.</summary>
    public void GiveUpBefore(long end)
    {
        while (!IsEmpty && _held.Peek().Offset < end)
        {
            GiveUpOldest(end);
        }
    }

    /// <summary>Drops the frames that the sequence leaves no room for, which must have been copies.</summary>
    public void DropRest(long offset, LossSite site)
    {
        while (!IsEmpty)
        {
            Held held = TakeOldest();
            if (!IsReported(held))
            {
                output.Enqueue(
                    new Placement(PlacementKind.Notice, offset, Length: 0, Cause: HammingDamageKind.OutOfOrder, Site: site));
            }

            held.Frame.Release();
        }
    }

    public void Release()
    {
        while (!IsEmpty)
        {
            TakeOldest().Frame.Release();
        }
    }

    private bool IsReported(Held held) => held.Frame.Extent.Start < _reportedWireEnd;

    private Held TakeOldest()
    {
        Held held = _held.Dequeue();
        _bytes -= held.Length;
        return held;
    }

    private void GiveUpOldest(long limit)
    {
        Held held = TakeOldest();
        long end = Math.Min(held.End, limit);
        ReportGapBefore(held);
        output.Enqueue(new Placement(PlacementKind.Blank, held.Offset));
        Report(held, end);
        output.Enqueue(new Placement(PlacementKind.Guess, held.Offset, end - held.Offset, held.Frame));
    }

    private void ReportGapBefore(Held held) =>
        output.Enqueue(
            new Placement(PlacementKind.Lost, held.Offset, Cause: HammingDamageKind.Missing, Site: SiteOf(held.GapStart, held)));

    private void Report(Held held, long end)
    {
        LossSite site = SiteOf(held.Frame.Extent.Start, held);
        output.Enqueue(new Placement(PlacementKind.Lost, end, Cause: HammingDamageKind.Corrupt, Site: site));
        if (held.Length == 0 && !IsReported(held))
        {
            output.Enqueue(new Placement(PlacementKind.Notice, end, Cause: HammingDamageKind.Corrupt, Site: site));
        }

        _reportedWireEnd = Math.Max(_reportedWireEnd, held.Frame.Extent.Start + 1);
    }

    private LossSite SiteOf(long wireOffset, Held held) =>
        new(wireOffset, unreadable.ErrorWithin(wireOffset, held.Frame.Extent.End));

    private readonly record struct Held(Frame Frame, long Offset, int Length, long GapStart)
    {
        public long End => Offset + Length;
    }
}
