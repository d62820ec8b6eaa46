using HammingStream.Indexing.Merging.Units;

namespace HammingStream.Indexing.Merging.Catalog;

/// <summary>What a set of sources holds.</summary>
/// <param name="Streams">In the order in which they were first seen.</param>
/// <param name="Remnant">Where <see cref="RemnantFinder"/> found a further stream, if it did.</param>
/// <param name="SourceBytes">The length of all the sources.</param>
internal sealed record Survey(List<FoundStream> Streams, long? Remnant, long SourceBytes)
{
    public IEnumerable<MergeUnit> Units => Streams.SelectMany(stream => stream.Units).Distinct();

    /// <summary>The verified data of the other streams that is no part of this one.</summary>
    public long BytesOutside(FoundStream stream) => Units.Except(stream.Units).Sum(unit => unit.RecoverableBytes);
}
