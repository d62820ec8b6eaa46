using HammingStream.Formats.Framing;
using HammingStream.Formats.Framing.Reading;

namespace HammingStream.Formats.Sequencing.Groups;

/// <summary>
/// Says which group a stretch of the input belongs to, when frames of other data have landed on it. See
/// docs/internals/placement.md, which defines a group's <i>room</i>, and how much of it a claim <i>holds</i>.
/// </summary>
/// <param name="window">The frames and their claims.</param>
/// <param name="frontier">The last thing placed.</param>
/// <param name="inputEnd">Where the input has ended, if it has.</param>
internal readonly struct ClaimArbiter(FrameWindow window, Frontier frontier, long? inputEnd)
{
    /// <summary>Whether the head lies where the last group's missing frames should, and is not one of them.</summary>
    public bool IsHeadInLastGroupsRoom =>
        window.Head.Middle < frontier.Group?.End && frontier.RelationOf(window.HeadClaim) != Relation.GoesOn;

    /// <summary>Whether the head was written over the last group's end. Otherwise that group was cut short.</summary>
    public bool HasHeadLandedOnLastGroup =>
        IsHeadInLastGroupsRoom && (IsHeadCorruptRow || IsConfirmedEnd(frontier.Boundary));

    private bool IsHeadCorruptRow =>
        window.Head.Kind == FrameKind.Corrupt
        && window.Head.Extent.WireLength == frontier.Group?.Label.Shape.FrameLength;

    /// <summary>Whether something confirms that a group ends at this offset.</summary>
    public bool IsConfirmedEnd(long offset) => offset == inputEnd || window.SomethingStartsAt(offset);

    public long HeldEnd(GroupClaim claim) => IsConfirmedEnd(claim.End) ? claim.End : claim.FramesEnd;

    /// <summary>Whether the claim is to the next group of the stream that is being read.</summary>
    public bool FollowsLastGroup(GroupClaim claim) => frontier.Group is { } group && claim.Label.Follows(group.Label);

    /// <summary>The claim whose stretch the frame lies in. That is null for a Framed frame that lies in none.</summary>
    /// <param name="frame">The frame.</param>
    /// <param name="own">The claim that it is part of, if any.</param>
    public GroupClaim? OwnerOf(Frame frame, GroupClaim? own)
    {
        GroupClaim? owner = own;
        foreach (GroupClaim claim in window.ClaimsWithGaps)
        {
            if (claim != owner && Covers(claim, frame) && Displaces(claim, owner) && !LiesInStrongerClaim(claim))
            {
                owner = claim;
            }
        }

        return owner;
    }

    /// <summary>
    /// Whether the frame lies in what a group other than its owner holds, so that more frames could change the
    /// verdict.
    /// </summary>
    public bool IsContested(Frame frame, GroupClaim? owner)
    {
        foreach (GroupClaim claim in window.ClaimsWithGaps)
        {
            if (Covers(claim, frame) && claim.Label != owner?.Label)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Whether the stream that is being read goes on further ahead, so that what comes first is no part of it.</summary>
    /// <param name="owner">The owner of what comes first.</param>
    public bool InterruptsStream(GroupClaim? owner)
    {
        if (frontier.Group is not { LeavesStreamOpen: true } group
            || (owner is not null && MayBelongToStream(owner, group)))
        {
            return false;
        }

        foreach (GroupClaim claim in window.Claims)
        {
            bool isNextGroupNearby = FollowsLastGroup(claim) && claim.Start - group.End < group.Label.Shape.WireLength;
            if (!claim.Found.IsScrap && (isNextGroupNearby || IsInStep(claim, group)))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Whether the claim's offset fits its place, given that all the groups between have the usual size.</summary>
    private static bool IsInStep(GroupClaim claim, PlacedGroup earlier)
    {
        GroupShape usual = earlier.Label.Shape;
        long distance = claim.Label.DistanceAfter(earlier.Label);
        if (claim.Label.Fields.IsFirst || distance < 0 || usual.DataLength == 0 || distance % usual.DataLength != 0)
        {
            return false;
        }

        return claim.Start == earlier.End + (distance / usual.DataLength * usual.WireLength);
    }

    private bool MayBelongToStream(GroupClaim claim, PlacedGroup group)
    {
        bool isLaterGroup = !claim.Label.Fields.IsFirst && claim.Label.DistanceAfter(group.Label) >= 0;
        return claim.Label == group.Label || FollowsLastGroup(claim) || IsInStep(claim, group)
            || (isLaterGroup && !claim.Found.IsScrap);
    }

    private bool Covers(GroupClaim claim, Frame frame)
    {
        long middle = frame.Middle;
        if (middle < claim.Start || middle >= claim.End)
        {
            return false;
        }

        bool isStartConfirmed = claim.Start == frontier.Boundary || window.SomethingEndsAt(claim.Start);
        return (isStartConfirmed || middle >= claim.First.Extent.Start) && middle < HeldEnd(claim);
    }

    /// <summary>
    /// A claim that is no scrap displaces what lies wholly within it. Where two overlap each other, the stronger wins.
    /// </summary>
    private bool Displaces(GroupClaim claim, GroupClaim? other)
    {
        if (other is null)
        {
            return !claim.Found.IsScrap || FollowsLastGroup(claim);
        }

        return IsStronger(claim, other) || (!claim.Found.IsScrap && !CoversAnyFrameOf(other, claim));
    }

    private bool CoversAnyFrameOf(GroupClaim claim, GroupClaim other)
    {
        foreach (Frame frame in other.Frames)
        {
            if (Covers(claim, frame))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Frames that have themselves landed on another group displace nothing.</summary>
    private bool LiesInStrongerClaim(GroupClaim claim)
    {
        foreach (GroupClaim other in window.ClaimsWithGaps)
        {
            if (Covers(other, claim.First) && IsStronger(other, claim))
            {
                return true;
            }
        }

        return false;
    }

    private bool IsStronger(GroupClaim one, GroupClaim other)
    {
        int difference = Standing(one).CompareTo(Standing(other));
        return difference == 0 ? one.FrameBytes > other.FrameBytes : difference > 0;
    }

    /// <summary>What speaks for a claim, the weightiest first. The number of its frames breaks a tie.</summary>
    private (bool FollowsStream, bool HasEnoughRows, bool IsFollowed) Standing(GroupClaim claim) =>
        (FollowsLastGroup(claim), claim.Found.IsEnough, HasSuccessor(claim));

    private bool HasSuccessor(GroupClaim claim)
    {
        if (claim.Label.Fields.IsLast || !window.SomethingStartsAt(claim.End))
        {
            return false;
        }

        foreach (GroupClaim next in window.Claims)
        {
            if (next.Start == claim.End && !next.Found.IsScrap && next.Label.Follows(claim.Label))
            {
                return true;
            }
        }

        return false;
    }
}
