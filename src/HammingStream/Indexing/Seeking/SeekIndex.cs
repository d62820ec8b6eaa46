using HammingStream.Formats;
using HammingStream.Formats.Decoding;
using HammingStream.Formats.Sequencing;

namespace HammingStream.Indexing.Seeking;

/// <param name="Point">A point.</param>
/// <param name="IsConfirmed">Whether the frames since the point before are known to be in their places.</param>
internal readonly record struct IndexEntry(SeekPoint Point, bool IsConfirmed);

/// <summary>Where to decode from, in order to reach an offset in the data.</summary>
/// <param name="Start">A point before it.</param>
/// <param name="AfterGroup">If the offset is in a group whose place is known, the point after that group.</param>
internal readonly record struct SeekPlan(StartingPoint Start, SeekPoint? AfterGroup);

/// <summary>The points in the input at which decoding can begin.</summary>
internal sealed class SeekIndex(long inputLength, List<IndexEntry> entries)
{
    public long InputLength => inputLength;

    public DataEnd End { get; init; }

    /// <summary>The first loss of unknown length, after which offsets are uncertain.</summary>
    public Loss? FirstUnknownLoss { get; init; }

    public SeekPlan PlanFor(long target)
    {
        int index = LastAtOrBefore(target);

        // Damage before the first byte of the data is reported only by reading from the very start.
        SeekPoint from = target == 0 ? default : entries[index].Point;
        if (index + 1 == entries.Count)
        {
            return new SeekPlan(new StartingPoint(from, target), AfterGroup: null);
        }

        (SeekPoint next, bool isConfirmed) = entries[index + 1];
        long confirmedEnd = isConfirmed && from == entries[index].Point ? next.WireOffset : 0;
        bool startsAtLoss = target == 0 && FirstUnknownLoss?.Offset == 0;
        bool isInGroup = next.Group is { } group && target >= next.DataOffset - group.Label.Shape.DataLength && !startsAtLoss;
        return new SeekPlan(new StartingPoint(from, target, confirmedEnd), isInGroup ? next : null);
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
}
