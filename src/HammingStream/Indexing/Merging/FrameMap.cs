using HammingStream.Formats.Framing;
using HammingStream.Indexing.Merging.Sources;
using HammingStream.Indexing.Merging.Units;

namespace HammingStream.Indexing.Merging;

/// <summary>Says which stretches of the sources hold no frame that was recognised where it lies.</summary>
internal sealed class FrameMap
{
    private readonly Dictionary<MergeSource, Edges> _edges;

    public FrameMap(IEnumerable<MergeUnit> units) => _edges = units
        .SelectMany(unit => unit.Copies)
        .Where(copy => copy.Quality <= CopyQuality.Labelled && copy.OtherStart is null)
        .GroupBy(copy => copy.Source, copy => copy.Place.Extent)
        .ToDictionary(extents => extents.Key, Edges.Of);

    /// <summary>The distance to the next frame, or to the source's end. It is 0 inside a frame.</summary>
    public long FreeBytesAfter(SourcePosition position)
    {
        Edges edges = EdgesIn(position.Source);
        int ended = CountBelow(edges.Ends, position.Offset + 1);
        long next = ended < edges.Starts.Length ? edges.Starts[ended] : position.Source.Length;
        return Math.Max(0, next - position.Offset);
    }

    /// <summary>The distance from the last frame, or from the source's start. It is 0 inside a frame.</summary>
    public long FreeBytesBefore(SourcePosition position)
    {
        Edges edges = EdgesIn(position.Source);
        int started = CountBelow(edges.Starts, position.Offset);
        long last = started > 0 ? edges.Ends[started - 1] : 0;
        return Math.Max(0, position.Offset - last);
    }

    private static int CountBelow(long[] sorted, long limit)
    {
        // The search never reports a match, so it ends before all the values that equal the limit.
        return ~Array.BinarySearch(sorted, limit, Comparer<long>.Create((value, sought) => value < sought ? -1 : 1));
    }

    private Edges EdgesIn(MergeSource source) => _edges.TryGetValue(source, out Edges? edges) ? edges : Edges.Of([]);

    /// <summary>Where the frames in one source start, and where they end, each in order.</summary>
    private sealed record Edges(long[] Starts, long[] Ends)
    {
        public static Edges Of(IEnumerable<FrameExtent> extents) => new(
            [.. extents.Select(extent => extent.Start).OrderBy(offset => offset)],
            [.. extents.Select(extent => extent.End).OrderBy(offset => offset)]);
    }
}
