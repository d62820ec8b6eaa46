using HammingStream.Indexing.Merging.Catalog;
using HammingStream.Indexing.Merging.Sources;
using HammingStream.Indexing.Merging.Units;

namespace HammingStream;

/// <summary>One of the streams in a <see cref="HammingCatalog"/>. All copies of a stream make one entry.</summary>
public sealed class HammingCatalogEntry
{
    internal HammingCatalogEntry(int number, FoundStream stream)
    {
        Number = number;
        Stream = stream;
        RecoverableBytes = stream.Units.Sum(unit => unit.RecoverableBytes);
        Gaps = stream.IsComplete ? [] : new StreamLayout(stream).FindGaps();
    }

    /// <summary>Its place in the catalog, from 1.</summary>
    public int Number { get; }

    /// <summary><see cref="HammingFormat.Framed"/> or <see cref="HammingFormat.Archive"/>.</summary>
    public HammingFormat Format => Stream.Last is GroupUnit ? HammingFormat.Archive : HammingFormat.Framed;

    /// <summary>
    /// Its parity as a share of its data, or 0 for Framed data. A small archive has more than its
    /// <see cref="HammingOptions.ParityPercent"/> asked for.
    /// </summary>
    public int ParityPercent =>
        Stream.Units[0] is GroupUnit group ? 100 * group.Shape.ParityRows / group.Shape.DataRows : 0;

    /// <summary>
    /// The length of its original data, gaps included. Without <see cref="HasEnd"/>, it is the least that can be.
    /// </summary>
    public long DataLength => Stream.Last.End;

    /// <summary>Whether its last frame or group was found.</summary>
    public bool HasEnd => Stream.Last.IsLast;

    /// <summary>How much of its data has verified, or can be rebuilt.</summary>
    public long RecoverableBytes { get; }

    /// <summary>Whether a merge can make all of it, whatever the damage and the order of its pieces.</summary>
    public bool IsComplete => Stream.IsComplete;

    /// <summary>What it lacks, in order.</summary>
    public IReadOnlyList<HammingGap> Gaps { get; }

    /// <summary>Where it was first seen, counting through the sources in the order given.</summary>
    public long EncodedByteOffset => Stream.FirstSeen;

    /// <summary>
    /// Where the last part of it that was found lies, counting in the same way. Versions can share their start, so the
    /// source at this offset is the one that surely holds this version.
    /// </summary>
    public long LastPartByteOffset
    {
        get
        {
            IReadOnlyList<FrameCopy> copies = Stream.Last.Copies;
            IEnumerable<FrameCopy> verified = copies.Where(copy => copy.Quality <= CopyQuality.Verified);
            return verified.DefaultIfEmpty(copies[0]).First().Start.Overall;
        }
    }

    internal FoundStream Stream { get; }
}
