using HammingStream.Formats.Framing;
using HammingStream.Formats.Framing.Reading;

namespace HammingStream.Formats.Sequencing.Groups;

/// <summary>A place in the input that holds a row, or should.</summary>
/// <param name="Row">The row.</param>
/// <param name="Source">Where it lies.</param>
/// <param name="Frame">The frame that was found there, or null if the row is placed by its position alone.</param>
/// <param name="IsMisplaced">Whether that is not where the encoder put it.</param>
internal readonly record struct RowCopy(int Row, Splice Source, Frame? Frame = null, bool IsMisplaced = false);

/// <summary>One stretch of the input that has been given to a group, and what lies in it.</summary>
/// <param name="group">The group, as far as it has been placed.</param>
/// <param name="rows">An empty list to use for its rows.</param>
internal sealed class GroupPlacement(PlacedGroup group, List<RowCopy> rows)
{
    public PlacedGroup Group => group;

    /// <summary>Whether these are more rows of the group that was placed last.</summary>
    public bool IsContinuation { get; init; }

    /// <summary>Whether no more of its rows are to be expected.</summary>
    public bool IsOver { get; init; }

    /// <summary>How it stands to the group that was placed last, if they have the same label.</summary>
    public Relation? Relation { get; init; }

    /// <summary>Where in the input the group starts, going by its first claim.</summary>
    public long Start { get; set; }

    /// <summary>What lay before the first frame in the stretch.</summary>
    public Gap Before { get; set; }

    /// <summary>The bytes by which the stretch is longer than the rows in it should be.</summary>
    public long ExtraBytes { get; set; }

    /// <summary>Where its stretch begins. That is after its start if it has lost its first bytes.</summary>
    public long StretchStart { get; set; }

    /// <summary>Whether any of its frames repeats a row, or comes after a later one.</summary>
    public bool IsOutOfOrder { get; set; }

    /// <summary>Whether the stretch holds the group's own frames in their places, and no others.</summary>
    public bool IsRegular =>
        ExtraBytes == 0 && Intruders.Count == 0 && !IsOutOfOrder && !Rows.Exists(row => row.IsMisplaced);

    /// <summary>In the order of the input. A row may have several copies, or none.</summary>
    /// <remarks>The next placement of a group uses the same list.</remarks>
    public List<RowCopy> Rows => rows;

    /// <summary>The frames of other data in the stretch.</summary>
    public List<Frame> Intruders { get; } = [];

    public void ReleaseRows() => Rows.ForEach(copy => copy.Frame?.Release());
}
