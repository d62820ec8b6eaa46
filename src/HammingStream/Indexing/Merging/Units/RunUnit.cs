using HammingStream.Formats.Sequencing;

namespace HammingStream.Indexing.Merging.Units;

/// <summary>
/// Consecutive frames of Framed data, which count as one row. Each copy has them all, and all have verified.
/// </summary>
/// <param name="entry">The run as if it were one frame, with the seal of its last.</param>
/// <param name="frames">Its frames.</param>
internal sealed class RunUnit(SequenceEntry entry, ArraySegment<RunFrame> frames) : MergeUnit(entry)
{
    public ArraySegment<RunFrame> Frames => frames;

    // Frames of either version may follow a first frame.
    public override Junction[] Exits => IsFirst && !IsLast ? [After, new Junction(End, Entry.Seal)] : base.Exits;

    public override bool IsSurelyComplete => true;

    public override long FoundBytes => Entry.WireLength;

    public override RowRange RowAt(int row) =>
        new(DataOffset: 0, Entry.DataLength, EncodedOffset: 0, Entry.WireLength);
}
