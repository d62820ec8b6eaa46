using HammingStream.Formats;
using HammingStream.Formats.Decoding;
using HammingStream.Formats.Framing;
using HammingStream.Formats.Framing.Reading;
using HammingStream.Formats.Sequencing;

namespace HammingStream.Indexing.Seeking;

/// <summary>How the input before a point came to be known.</summary>
internal enum Stretch
{
    /// <summary>It was read, and each frame in it is in its place.</summary>
    Plain,

    /// <summary>It was read, and holds frames that are out of place.</summary>
    Irregular,

    /// <summary>It was leapt over, because the frames at its two ends fit each other.</summary>
    Unread,
}

/// <summary>A point, and the stretch of the input between it and the point before.</summary>
internal readonly record struct IndexEntry(SeekPoint Point, Stretch Stretch);

/// <summary>Where to decode from, in order to reach an offset in the data.</summary>
/// <param name="Start">A point before it.</param>
/// <param name="AfterGroup">If the offset is in a group whose place is known, the point after that group.</param>
internal readonly record struct SeekPlan(StartingPoint Start, SeekPoint? AfterGroup);

/// <summary>The points in the input at which decoding can begin. It learns more of them as seeks need them.</summary>
internal sealed class SeekIndex(IRandomInput input, List<IndexEntry> entries)
{
    /// <summary>Decoding this much to no purpose costs about as much as looking for a nearer frame.</summary>
    public const int LongestSkip = 96 * 1024;

    // Estimates take turns with halving, which bounds the rounds where they are poor.
    private const int RoundsPerHalving = 4;

    private readonly Prober _prober = new(input);

    public long InputLength { get; } = input.Length;

    public DataEnd End { get; init; }

    /// <summary>The first loss of unknown length, after which offsets are uncertain.</summary>
    public Loss? FirstUnknownLoss { get; init; }

    public SeekPlan PlanFor(long target)
    {
        int index = LastAtOrBefore(target);
        if (index + 1 < entries.Count && entries[index + 1] is { Stretch: Stretch.Unread, Point.Group: null })
        {
            NarrowFrames(index, target);
            index = LastAtOrBefore(target);
        }

        // Damage before the first byte of the data is reported only by reading from the very start.
        SeekPoint from = target == 0 ? default : entries[index].Point;
        if (index + 1 == entries.Count)
        {
            return new SeekPlan(new StartingPoint(from, target), AfterGroup: null);
        }

        (SeekPoint next, Stretch stretch) = entries[index + 1];
        bool isPlain = stretch == Stretch.Plain && from == entries[index].Point;
        bool startsAtLoss = target == 0 && FirstUnknownLoss?.Offset == 0;
        bool isInGroup = next.Group is { } group && target >= next.DataOffset - group.Label.Shape.DataLength && !startsAtLoss;
        return new SeekPlan(new StartingPoint(from, target, isPlain ? next.WireOffset : 0), isInGroup ? next : null);
    }

    private int LastAtOrBefore(long target)
    {
        int low = 0;
        int high = entries.Count;
        while (high - low > 1)
        {
            int middle = (low + high) / 2;
            if (entries[middle].Point.DataOffset <= target)
            {
                low = middle;
            }
            else
            {
                high = middle;
            }
        }

        return low;
    }

    /// <summary>Adds points after the one at <paramref name="index"/> until one is just before the target.</summary>
    private void NarrowFrames(int index, long target)
    {
        long limit = entries[index + 1].Point.WireOffset;
        for (int round = 1; ; round++)
        {
            SeekPoint low = entries[index].Point;
            SeekPoint high = entries[index + 1].Point;
            long stretch = limit - low.WireOffset;

            // A point comes after its frame, and the search for a frame passes over part of another.
            long margin = Math.Max(2 * low.Sequence!.LastWireLength, LongestSkip);
            if (target - low.DataOffset <= LongestSkip || stretch <= margin)
            {
                return;
            }

            double share = (double)(target - low.DataOffset) / (high.DataOffset - low.DataOffset);
            long estimate = (long)(share * (high.WireOffset - low.WireOffset)) - margin;
            long distance = round % RoundsPerHalving == 0 ? stretch / 2 : Math.Clamp(estimate, 0, stretch - margin);
            long offset = low.WireOffset + distance;
            Frame? frame = _prober.FindFrame(offset, high.WireOffset);
            SeekPoint? found = frame is not null && Prober.IsCleanFramedFrame(frame) ? low.After(frame) : null;
            if (TryInsert(index, found) && found?.DataOffset <= target)
            {
                index++;
            }
            else
            {
                limit = offset;
            }
        }
    }

    /// <summary>Inserts a point that fits between the one at <paramref name="index"/> and the next.</summary>
    private bool TryInsert(int index, SeekPoint? candidate)
    {
        SeekPoint low = entries[index].Point;
        SeekPoint high = entries[index + 1].Point;
        if (candidate is not { IsInStream: true } point || point.WireOffset >= high.WireOffset)
        {
            return false;
        }

        if (!HasRoom(low, point) || !HasRoom(point, high))
        {
            return false;
        }

        entries.Insert(index + 1, new IndexEntry(point, Stretch.Unread));
        return true;
    }

    private static bool HasRoom(SeekPoint from, SeekPoint to)
    {
        long data = to.DataOffset - from.DataOffset;
        return data > 0 && data * FrameLayout.LeastWirePerDataByte <= to.WireOffset - from.WireOffset;
    }
}
