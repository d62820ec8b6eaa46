using HammingStream.Formats.Framing;
using HammingStream.Formats.Framing.Reading;

namespace HammingStream.Formats.Sequencing.Groups;

/// <summary>Lists the frames in a group's outline and where each row lies, leaving the window as it is.</summary>
/// <param name="placement">Receives the rows and the intruders.</param>
/// <param name="outline">Says which frames to list.</param>
/// <param name="window">Holds them.</param>
/// <param name="free">The part of the input that nothing has been given yet, and that has arrived.</param>
internal sealed class RowCollector(
    GroupPlacement placement, GroupOutline outline, FrameWindow window, (long Start, long End) free)
{
    private readonly GroupShape _shape = placement.Group.Label.Shape;

    // The last frame that was in its place, or what stands for it before the first.
    private Anchor _last;
    private int _highestRow = -1;

    // The row of the last frame, wherever that lay.
    private int _latestRow;

    /// <param name="continued">The group's earlier part, if the placement is a continuation.</param>
    /// <returns>The number of frames listed, from the window's head on.</returns>
    public int Collect(PlacedGroup? continued)
    {
        // A frame that has gained bytes puts its group's start earlier by its header than by its end.
        GroupClaim first = outline.Claims[0];
        placement.Start = first.Start - first.First.Extent.ExtraBytes;
        placement.StretchStart = Math.Max(free.Start, placement.Start);
        placement.Before = window.Head.Before;
        _last = continued is { } earlier
            ? new Anchor(earlier.LastRow, earlier.FramesEnd, earlier.Start)
            : new Anchor(Row: -1, free.Start, placement.Start);
        _latestRow = _last.Row;

        int count = AddFrames();
        long stretchLength = Math.Min(_last.End, free.End) - placement.StretchStart;
        placement.ExtraBytes = Math.Min(placement.ExtraBytes, stretchLength);

        // Rows after the last frame may lie under intruders, but not under what is still to be placed.
        long end = count < window.Count ? window.Entries.ElementAt(count).Frame.Extent.Start : free.End;
        AddRowsByPosition(_last.GroupStart, _shape.Rows, end);
        return count;
    }

    private int AddFrames()
    {
        // A few scraps must not swallow what lies between them.
        bool takesIntruders = !outline.Found.IsScrap;
        long firstFrameStart = outline.Claims[0].First.Extent.Start;
        int count = 0;
        foreach ((Frame frame, GroupClaim? claim) in window.Entries)
        {
            bool isOwn = claim?.Label == outline.Group.Label;
            bool isIntruder = takesIntruders || frame.Middle < firstFrameStart || frame.Kind == FrameKind.Corrupt;
            if (frame.Middle >= outline.Reach || !(isOwn || isIntruder))
            {
                break;
            }

            count++;
            if (!isOwn)
            {
                placement.Intruders.Add(frame);
            }
            else if (outline.Claims.Contains(claim!))
            {
                AddInPlace(frame, claim!.Start);
            }
            else
            {
                Add(frame, isMisplaced: true);
            }
        }

        return count;
    }

    private void AddInPlace(Frame frame, long groupStart)
    {
        // Rows between two frames may have moved with either, if bytes were dropped or inserted among them.
        AddRowsByPosition(_last.GroupStart, frame.Row, frame.Extent.Start);
        if (groupStart != _last.GroupStart)
        {
            AddRowsByPosition(groupStart, frame.Row, frame.Extent.Start);
            placement.ExtraBytes += Math.Max(0, groupStart - _last.GroupStart);
        }

        Add(frame, isMisplaced: frame.Row < _highestRow);
        _highestRow = Math.Max(_highestRow, frame.Row);
        _last = new Anchor(frame.Row, frame.NextDue, groupStart);
    }

    private void Add(Frame frame, bool isMisplaced)
    {
        placement.Rows.Add(new RowCopy(frame.Row, new Splice(frame.Extent, frame.Join), frame, isMisplaced));
        placement.IsOutOfOrder |= frame.Row <= _latestRow;
        _latestRow = frame.Row;
    }

    /// <summary>
    /// Adds the rows after the last frame and before <paramref name="endRow"/> that fit before <paramref name="end"/>.
    /// </summary>
    private void AddRowsByPosition(long groupStart, int endRow, long end)
    {
        // A frame that was found may claim up to a plane of its neighbour's bytes.
        int overlap = FrameLayout.MaxSlip(_shape.FrameLength);
        for (int row = _last.Row + 1; row < endRow; row++)
        {
            var extent = FrameExtent.Whole(groupStart + ((long)row * _shape.FrameLength), _shape.FrameLength);
            if (extent.Start >= Math.Max(0, _last.End - overlap) && extent.End <= end + overlap)
            {
                FrameExtent arrived = extent with { End = Math.Min(extent.End, free.End) };
                placement.Rows.Add(new RowCopy(row, new Splice(arrived, Join: arrived.Length)));
            }
        }
    }

    /// <summary>A frame's row, where it ends, and where it says that its group starts.</summary>
    private readonly record struct Anchor(int Row, long End, long GroupStart);
}
