namespace HammingStream.Formats.Sequencing.Groups;

/// <summary>The claims that together make one occurrence of a group, and the stretch of the input that they take up.</summary>
internal sealed class GroupOutline
{
    private GroupOutline(GroupClaim first, long reach)
    {
        Claims = [first];
        Group = PlacedGroup.Of(first);
        Reach = reach;
    }

    /// <summary>In order. Other frames with their label are misplaced, and frames with another are intruders.</summary>
    public List<GroupClaim> Claims { get; }

    public PlacedGroup Group { get; private set; }

    /// <summary>Where the part of its room that the last claim holds ends.</summary>
    public long Reach { get; private set; }

    /// <summary>The rows whose frames were found in its claims.</summary>
    public RowCount Found => new(Claims.Sum(claim => claim.Frames.Count), Group.Label.Shape);

    /// <summary>
    /// Follows the group from its first claim across each place where bytes were dropped, inserted or repeated.
    /// </summary>
    public static GroupOutline Trace(GroupClaim first, FrameWindow window, ClaimArbiter arbiter)
    {
        var outline = new GroupOutline(first, arbiter.HeldEnd(first));
        if (first.IsFull && outline.Group.Verified.IsEnough)
        {
            return outline;
        }

        foreach (GroupClaim claim in window.Claims)
        {
            if (claim.First.Middle < outline.Reach || claim.Label != first.Label)
            {
                continue;
            }

            // If another stream or group starts where this group should end, the group ends there.
            if (arbiter.IsConfirmedEnd(outline.Group.End))
            {
                break;
            }

            GroupClaim owner = arbiter.OwnerOf(claim.First, claim)!;
            if (owner.Label != first.Label || !outline.Takes(owner, isAdjacent: claim.FollowsItsOwnGroup))
            {
                break;
            }

            // If another stream or group ends just where the later claim puts this group's start, it comes before this
            // group, and was not inserted into it. The frames so far are then the ones out of place.
            if (window.SomethingEndsAt(owner.Start))
            {
                break;
            }

            outline.Claims.Add(owner);
            outline.Group = outline.Group.With(PlacedGroup.Of(owner));
            outline.Reach = arbiter.HeldEnd(owner);
        }

        return outline;
    }

    private bool Takes(GroupClaim later, bool isAdjacent) => Group.RelationOf(later) switch
    {
        Relation.GoesOn => true,
        Relation.GoesBack => isAdjacent && !Group.Verified.IsEnough && !CouldBothBeStreams(later),
        _ => false,
    };

    private bool CouldBothBeStreams(GroupClaim later) =>
        Group.Label.IsWholeStream && Group.Spanned.IsEnough && later.Found.IsEnough;
}
