using HammingStream.Formats.Framing;
using HammingStream.Indexing.Merging.Units;

namespace HammingStream.Indexing.Merging.Catalog;

/// <summary>Units that follow each other without a gap, as their checksums prove.</summary>
/// <param name="units">At least one, in order.</param>
/// <param name="firstSeen">Where it was first seen, counting through all the sources.</param>
internal sealed class Chain(List<MergeUnit> units, long firstSeen)
{
    public List<MergeUnit> Units => units;

    public MergeUnit First => units[0];

    public MergeUnit Last => units[^1];

    public long FirstSeen => firstSeen;

    /// <summary>How much of it was found.</summary>
    public long FoundBytes { get; } = units.Sum(unit => unit.FoundBytes);

    /// <summary>
    /// Whether the two could be of one stream. If they met without a gap, and were not one chain, they are not.
    /// </summary>
    public bool CanPrecede(Chain later) =>
        Last.End < later.First.Offset && !Last.IsLast && later.First.Entry.Fields.CanComeAfter(Last.Entry.Fields);

    /// <summary>Whether the input between the two is about as long as the data between them would make it.</summary>
    public bool LiesInPlaceBefore(Chain later)
    {
        long missingData = later.First.Offset - Last.End;
        long distance = later.First.ImpliedStart - (Last.ImpliedStart + Last.Entry.WireLength);
        double least = missingData * FrameLayout.LeastWirePerDataByte;

        // The missing frames may have been shorter than these, and so have taken more room.
        double wirePerDataByte = (double)Last.Entry.WireLength / Math.Max(1, Last.Entry.DataLength);
        double most = (2 * missingData * wirePerDataByte) + FrameLayout.MinWireLength;
        return CanPrecede(later) && distance >= least && distance <= most;
    }
}
