using HammingStream.Formats;
using HammingStream.Formats.Framing;
using HammingStream.Formats.Sequencing;
using HammingStream.Indexing.Merging.Sources;

namespace HammingStream.Indexing.Merging.Units;

/// <summary>One group of an archive. Each copy is of one row.</summary>
internal sealed class GroupUnit(GroupLabel label) : MergeUnit(SequenceEntry.Of(label))
{
    public GroupLabel Label => label;

    public GroupShape Shape => label.Shape;

    // Rows past the end of the data are known to be zeros. They count once, whether they were found or not.
    public override bool IsSurelyComplete => CountRows(CopyQuality.Verified, withEmptyRows: true) >= Shape.DataRows;

    public override long FoundBytes => (long)CountRows(CopyQuality.Labelled, withEmptyRows: false) * Shape.FrameLength;

    public override RowRange RowAt(int row) =>
        new(Shape.StartOf(row), Shape.DataIn(row), (long)row * Shape.FrameLength, Shape.FrameLength);

    /// <summary>The number of rows that have a copy of this quality, or better.</summary>
    private int CountRows(CopyQuality least, bool withEmptyRows)
    {
        Span<byte> rows = stackalloc byte[Bitmap.LengthFor(GroupShape.MaxRows)];
        rows.Clear();
        foreach (FrameCopy copy in Copies.Where(copy => copy.Quality <= least))
        {
            Bitmap.Set(rows, copy.Row);
        }

        for (int row = Shape.DataRows - 1; withEmptyRows && row >= 0 && Shape.DataIn(row) == 0; row--)
        {
            Bitmap.Set(rows, row);
        }

        return Bitmap.Count(rows);
    }
}
