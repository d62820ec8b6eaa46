using HammingStream.Formats.Framing;
using HammingStream.Formats.Sequencing.Groups;

namespace HammingStream.Formats.Sequencing;

/// <summary>Says whether a group has arrived, or whether more input could still bring rows or move its end.</summary>
/// <param name="window">The frames and their claims.</param>
/// <param name="arbiter">Says which ends are confirmed.</param>
/// <param name="progress">How far the input has got.</param>
/// <param name="boundary">Where the last thing placed ends.</param>
/// <param name="stopsAtEndMarker">Whether the input after the stream may belong to someone else.</param>
internal readonly struct GroupArrival(
    FrameWindow window, ClaimArbiter arbiter, InputProgress progress, long boundary, bool stopsAtEndMarker)
{
    // A slip in every frame makes this many pieces. Tracing more of them again for each frame would take too long.
    private const int MostClaimsTracedEarly = GroupShape.MaxRows;

    // Noise spoils a label now and then, so the last frame found need not be the very last.
    private const int ClosingRows = 4;

    /// <summary>Whether the source has not paused, and the input after an end marker may be consumed.</summary>
    private bool CanReadAhead => progress.State == InputState.Continues && !stopsAtEndMarker;

    /// <summary>Whether a group that is not full may be over, so that its outline should be traced now.</summary>
    public bool IsWorthTracing(GroupClaim owner)
    {
        int claims = 0;
        bool mayBeOver = false;
        foreach (GroupClaim claim in window.Claims)
        {
            if (claim.Label == owner.Label)
            {
                claims++;
                mayBeOver |= progress.Position >= claim.End;
            }
        }

        // A group that seems to have moved may only have had its own frames land on it, and what follows will tell.
        bool hasMoved = claims > 1 || owner.Start != boundary;
        if (hasMoved && CanReadAhead)
        {
            return false;
        }

        return mayBeOver && (claims <= MostClaimsTracedEarly || (progress.Position >= owner.End && owner.Found.IsEnough));
    }

    public bool ExpectsNoMoreRows(PlacedGroup group) =>
        group.Verified.IsEnough || group.LastRow == group.Label.Shape.Rows - 1 || arbiter.IsConfirmedEnd(group.End);

    /// <summary>Whether the input has passed the group's end, and waiting is not likely to bring any row that it needs.</summary>
    public bool HasArrived(PlacedGroup group, GroupOutline outline, bool isContinuation)
    {
        if (HasInterleavedClaimEnded(outline))
        {
            return true;
        }

        bool isPastItsEnd = progress.Position >= Math.Max(group.End, outline.Group.End);
        if (!isPastItsEnd || AwaitsRestOfRoom(group, outline.Claims[0], isContinuation))
        {
            return false;
        }

        GroupShape shape = group.Label.Shape;
        bool hasClosingRows = group.LastRow >= shape.Rows - ClosingRows;
        bool ranToItsEnd = stopsAtEndMarker
            ? hasClosingRows && !outline.Found.IsScrap
            : hasClosingRows && group.Spanned.IsEnough && (isContinuation || !outline.Claims[^1].Found.IsScrap);
        bool fillsItsRoom = hasClosingRows && group.Start == boundary;
        return group.Verified.IsEnough || ranToItsEnd || fillsItsRoom || arbiter.IsConfirmedEnd(group.End);
    }

    /// <summary>
    /// A drop and an equal insertion put the frames back into an earlier claim. Two claims then take turns, and the
    /// group may end with the one that the outline leaves for a continuation.
    /// </summary>
    private bool HasInterleavedClaimEnded(GroupOutline outline)
    {
        foreach (GroupClaim claim in window.ClaimsWithRoom)
        {
            bool isInterleaved = claim.First.Middle < outline.Reach && claim.FramesEnd > outline.Reach;
            if (isInterleaved && claim.Label == outline.Group.Label && progress.Position >= claim.End)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Misplaced last rows can make a group seem to end early. In two cases even a live link waits to see.</summary>
    private bool AwaitsRestOfRoom(PlacedGroup group, GroupClaim first, bool isContinuation)
    {
        if (stopsAtEndMarker)
        {
            return false;
        }

        GroupShape shape = group.Label.Shape;
        if (!group.Spanned.IsEnough)
        {
            // The rows that it lacks may still come. Its first claim may be misplaced too, so go by where it was due.
            long start = isContinuation ? first.Start : Math.Max(first.Start, boundary);
            return progress.Position < start + shape.WireLength;
        }

        // If the rest of its room could hold all its data rows, they would pass as a second group.
        long dataRowsLength = ((long)shape.DataRows * shape.FrameLength) - FrameLayout.MaxSlip(shape.FrameLength);
        return shape.HalfIsEnough && first.End - group.End >= dataRowsLength && progress.Position < first.End;
    }
}
