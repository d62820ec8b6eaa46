using HammingStream.Indexing.Merging.Units;

namespace HammingStream.Indexing.Merging.Catalog;

/// <summary>What the sources hold of one stream. It may have gaps.</summary>
internal sealed class FoundStream
{
    /// <param name="chains">Its parts, in order.</param>
    /// <param name="graph">The graph that they were found in.</param>
    public FoundStream(List<Chain> chains, StreamGraph graph)
    {
        Units = chains is [var only] ? only.Units : [.. chains.SelectMany(chain => chain.Units)];
        FirstSeen = chains.Min(chain => chain.FirstSeen);
        IsComplete = chains.Count == 1 && Units[0].IsFirst && Last.IsLast && Units.TrueForAll(unit => unit.IsComplete);
        DoubtfulOffset = Units.Find(graph.FollowsTwoVersions)?.Offset;
    }

    /// <summary>In order.</summary>
    public List<MergeUnit> Units { get; }

    public MergeUnit Last => Units[^1];

    /// <inheritdoc cref="Chain.FirstSeen"/>
    public long FirstSeen { get; }

    public bool IsComplete { get; }

    /// <summary>The data offset from which it could as well be another version, if there is one.</summary>
    public long? DoubtfulOffset { get; }
}
