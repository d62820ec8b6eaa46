using HammingStream.Formats.Framing;

namespace HammingStream.Formats.Sequencing.Groups;

/// <summary>How a later claim stands to a group that has the same label.</summary>
internal enum Relation
{
    /// <summary>It holds the group's next rows, perhaps after bytes were dropped or inserted.</summary>
    GoesOn,

    /// <summary>It returns to rows that the group has passed, before the group's room has ended.</summary>
    GoesBack,

    /// <summary>It is another stream with the same data.</summary>
    NextCopy,
}

/// <summary>What is remembered of a group, as far as it has been placed, in order to judge the frames after it.</summary>
/// <param name="Label">The group.</param>
/// <param name="End">Where in the input its last row ends, or would end.</param>
/// <param name="FramesEnd">Where the last frame that was in its place ends.</param>
/// <param name="FirstRow">The row of the first frame that was in its place.</param>
/// <param name="LastRow">The row of the last.</param>
/// <param name="SpannedRows">The number of rows that were there to be read, verified or not.</param>
/// <param name="VerifiedRows">The number that verified.</param>
internal sealed record PlacedGroup(
    GroupLabel Label, long End, long FramesEnd, int FirstRow, int LastRow, int SpannedRows, int VerifiedRows)
{
    public RowCount Spanned => new(SpannedRows, Label.Shape);

    public RowCount Verified => new(VerifiedRows, Label.Shape);

    /// <summary>Whether another group of its stream must follow.</summary>
    public bool LeavesStreamOpen => !Label.Fields.IsLast;

    /// <summary>Where it starts, if no bytes were dropped from it or inserted into it.</summary>
    public long Start => End - Label.Shape.WireLength;

    public bool LacksLastFrames => FramesEnd < End;

    /// <summary>Where it would end by its first claim.</summary>
    public long ExpectedEnd { get; private init; } = End;

    public long ExpectedStart => ExpectedEnd - Label.Shape.WireLength;

    public static PlacedGroup Of(GroupClaim claim) =>
        new(claim.Label, claim.End, claim.FramesEnd, claim.First.Row, claim.LastRow, claim.SpannedRows, claim.VerifiedRows);

    /// <summary>A group with every row in its place.</summary>
    public static PlacedGroup Whole(GroupLabel label, long start)
    {
        long end = start + label.Shape.WireLength;
        int rows = label.Shape.Rows;
        return new PlacedGroup(label, end, FramesEnd: end, FirstRow: 0, LastRow: rows - 1, SpannedRows: rows, VerifiedRows: rows);
    }

    public Relation RelationOf(GroupClaim later)
    {
        int rowsSkipped = later.First.Row - LastRow - 1;

        // A long insertion puts the next rows beyond the group's end too, but it costs no more than the frame that it splits.
        bool looksInserted = rowsSkipped is 0 or 1 && later.Start != End;
        if (Label.IsWholeStream && later.Start >= End && !looksInserted)
        {
            return Relation.NextCopy;
        }

        return rowsSkipped >= 0 ? Relation.GoesOn : Relation.GoesBack;
    }

    /// <summary>The group with a later part of it added.</summary>
    public PlacedGroup With(PlacedGroup later)
    {
        // Rows that come again add nothing, so of two passes over the rows only the better counts.
        bool goesOn = later.FirstRow > LastRow;
        return later with
        {
            FirstRow = FirstRow,
            ExpectedEnd = ExpectedEnd,
            SpannedRows = goesOn ? SpannedRows + later.SpannedRows : Math.Max(SpannedRows, later.SpannedRows),
            VerifiedRows = goesOn ? VerifiedRows + later.VerifiedRows : Math.Max(VerifiedRows, later.VerifiedRows),
        };
    }
}
