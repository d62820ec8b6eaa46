using HammingStream.Formats.Framing;
using HammingStream.Formats.Sequencing.Groups;

namespace HammingStream.Formats.Sequencing;

/// <summary>
/// Every rule for whether more input could still change a verdict. They say when to decide, and never what.
/// </summary>
/// <param name="window">The frames that are held, of which there is at least one.</param>
/// <param name="arbiter">Says whose they are so far.</param>
/// <param name="frontier">The last thing placed.</param>
/// <param name="progress">How far the input has got.</param>
/// <param name="settings">The options.</param>
internal readonly struct WaitRules(
    FrameWindow window, ClaimArbiter arbiter, Frontier frontier, InputProgress progress, SequencerSettings settings)
{
    /// <summary>The most input that is held: the largest group, and a little more.</summary>
    public const int WindowLength = 32_700_000;

    // These bound the memory and the time that tiny frames take.
    private const int MostFrames = 32 * 1024;
    private const int MostClaims = 2048;

    // A slip in every frame makes this many pieces. Tracing more of them again for each frame would take too long.
    private const int MostClaimsTracedEarly = GroupShape.MaxRows;

    // Noise spoils a label now and then, so the last frame found need not be the very last.
    private const int ClosingRows = 4;

    /// <summary>Whether the last group's end may yet be confirmed, which would make the head an intruder.</summary>
    public bool AwaitsEndOfLastGroup =>
        arbiter.IsHeadInLastGroupsRoom && CanWait
        && progress.Position < frontier.Boundary + GroupShape.LongestRebuiltRun;

    private long LookedAhead => progress.Position - window.Head.Extent.Start;

    private bool CanWait => HasRoomToWait(window, progress);

    /// <summary>
    /// Whether all that is held is one group's frames, in their places, with more to come. That is the usual case, and
    /// it spares each frame the other rules.
    /// </summary>
    public static bool IsOneGroupArriving(FrameWindow window, InputProgress progress) =>
        window.HeadClaim is { } claim
        && claim.Frames.Count == window.Count
        && progress.Position < claim.End
        && HasRoomToWait(window, progress);

    /// <summary>Whether a later frame is likely to show that the head has landed on something else.</summary>
    /// <param name="owner">Its owner so far.</param>
    /// <param name="confirmedEnd">An offset before which no frame is an intruder.</param>
    public bool AwaitsOtherOwner(GroupClaim? owner, long confirmedEnd)
    {
        // The input after the end marker may belong to someone else, so there is no looking ahead.
        if (!CanWait || settings.StopAtEndMarker)
        {
            return false;
        }

        bool goesOn = owner is null
            ? frontier.IsInFramedStream
            : arbiter.FollowsLastGroup(owner) || frontier.RelationOf(owner) == Relation.GoesOn;
        bool mayBeNewStream = !goesOn && window.Head.Extent.Start >= confirmedEnd;
        return arbiter.IsContested(window.Head, owner) || (mayBeNewStream && !IsNewStreamSettled(owner));
    }

    /// <summary>Whether the owner's group is surely still arriving, which saves tracing its outline.</summary>
    public bool AwaitsFrames(GroupClaim owner) => CanWait && !owner.IsFull && !IsWorthTracing(owner);

    /// <summary>Whether the group, as far as the outline takes it, should wait for more rows.</summary>
    public bool AwaitsRows(PlacedGroup group, GroupOutline outline, bool isContinuation) =>
        CanWait && !HasArrived(group, outline, isContinuation);

    /// <summary>Whether no more rows are to be expected once the group is placed.</summary>
    public bool IsOver(PlacedGroup group, GroupOutline outline, bool isContinuation) =>
        HasArrived(group, outline, isContinuation)
        && (group.Verified.IsEnough || group.LastRow == group.Label.Shape.Rows - 1
            || arbiter.IsConfirmedEnd(group.End));

    private static bool HasRoomToWait(FrameWindow window, InputProgress progress) => progress.State != InputState.Ended
        && progress.Position - window.Head.Extent.Start < WindowLength
        && window.Count < MostFrames
        && window.Claims.Count < MostClaims;

    /// <summary>What looks like the start of a stream may have been written over the start of a group.</summary>
    private bool IsNewStreamSettled(GroupClaim? owner)
    {
        bool repeatsFewRows = owner is { Found.IsEnough: false } && frontier.RelationOf(owner) == Relation.GoesBack;
        if (frontier.Group is { LeavesStreamOpen: true } || repeatsFewRows)
        {
            return LookedAhead >= GroupShape.LongestRebuiltRun;
        }

        // A live source cannot wait to find out.
        bool isPaused = progress.State == InputState.Paused;
        bool startsInPlace = (owner?.Start ?? window.Head.Extent.Start) <= frontier.Boundary;
        if (owner is null && !settings.ExpectsArchives)
        {
            return startsInPlace || isPaused || LookedAhead >= settings.LongestOpening;
        }

        Gap before = window.Head.Before;
        bool followsBrokenFrame = !startsInPlace && (before.OpensWithHeader || before.Start > frontier.Boundary);
        bool isFollowedByStrayBytes = progress.EndsInStrayBytes && progress.Position != owner?.End;
        bool isCleanPause = isPaused && !followsBrokenFrame && !isFollowedByStrayBytes;
        return isCleanPause || LookedAhead >= GroupShape.LongestRebuiltRun;
    }

    /// <summary>Whether a group that is not full may be over, so that its outline should be traced now.</summary>
    private bool IsWorthTracing(GroupClaim owner)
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
        bool hasMoved = claims > 1 || owner.Start != frontier.Boundary;
        if (hasMoved && progress.State == InputState.Continues && !settings.StopAtEndMarker)
        {
            return false;
        }

        return mayBeOver
            && (claims <= MostClaimsTracedEarly || (progress.Position >= owner.End && owner.Found.IsEnough));
    }

    /// <summary>Whether the input has passed the group's end, and waiting is unlikely to bring a needed row.</summary>
    private bool HasArrived(PlacedGroup group, GroupOutline outline, bool isContinuation)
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
        bool ranToItsEnd = settings.StopAtEndMarker
            ? hasClosingRows && !outline.Found.IsScrap
            : hasClosingRows && group.Spanned.IsEnough && (isContinuation || !outline.Claims[^1].Found.IsScrap);
        bool fillsItsRoom = hasClosingRows && group.Start == frontier.Boundary;
        return group.Verified.IsEnough || ranToItsEnd || fillsItsRoom || arbiter.IsConfirmedEnd(group.End);
    }

    /// <summary>
    /// A drop and an equal insertion put the frames back into an earlier claim. Two claims then take turns, and the
    /// group may end with the one that the outline leaves for a continuation.
    /// </summary>
    private bool HasInterleavedClaimEnded(GroupOutline outline)
    {
        foreach (GroupClaim claim in window.ClaimsWithGaps)
        {
            bool isInterleaved = claim.First.Middle < outline.Reach && claim.FramesEnd > outline.Reach;
            if (isInterleaved && claim.Label == outline.Group.Label && progress.Position >= claim.End)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Misplaced last rows can make a group seem to end early. In two cases even a live source waits.</summary>
    private bool AwaitsRestOfRoom(PlacedGroup group, GroupClaim first, bool isContinuation)
    {
        if (settings.StopAtEndMarker)
        {
            return false;
        }

        GroupShape shape = group.Label.Shape;
        if (!group.Spanned.IsEnough)
        {
            // The rows that it lacks may still come. Its first claim may be misplaced too, so go by where it was due.
            long start = isContinuation ? first.Start : Math.Max(first.Start, frontier.Boundary);
            return progress.Position < start + shape.WireLength;
        }

        // If the rest of its room could hold all its data rows, they would pass as a second group.
        long dataRowsLength = ((long)shape.DataRows * shape.FrameLength) - FrameLayout.MaxSlip(shape.FrameLength);
        return shape.HalfIsEnough && first.End - group.End >= dataRowsLength && progress.Position < first.End;
    }
}
