namespace HammingStream.Formats.Sequencing.Groups;

/// <summary>The last thing placed, against which the frames after it are judged.</summary>
/// <param name="Boundary">Where it ends in the input.</param>
/// <param name="Group">The group, if it was one.</param>
/// <param name="IsInFramedStream">Whether it was a Framed frame whose stream goes on.</param>
internal readonly record struct Frontier(long Boundary, PlacedGroup? Group, bool IsInFramedStream)
{
    /// <summary>How a claim stands to the group, if it has that group's label.</summary>
    public Relation? RelationOf(GroupClaim? claim) =>
        Group is { } group && claim?.Label == group.Label ? group.RelationOf(claim) : null;
}
