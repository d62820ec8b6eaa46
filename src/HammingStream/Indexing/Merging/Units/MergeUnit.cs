using HammingStream.Formats.Sequencing;
using HammingStream.Indexing.Merging.Sources;

namespace HammingStream.Indexing.Merging.Units;

/// <summary>
/// A part of a stream that a merge reads and writes as one, with all the copies of it that the sources hold.
/// </summary>
internal abstract class MergeUnit(SequenceEntry entry)
{
    private readonly List<FrameCopy> _copies = new(capacity: 1);

    public SequenceEntry Entry => entry;

    public long Offset => entry.Fields.Offset;

    public long End => Offset + entry.DataLength;

    public bool IsFirst => entry.Fields.IsFirst;

    public bool IsLast => entry.Fields.IsLast;

    public Junction Before => new(Offset, entry.Fields.Previous);

    public Junction After => new(End, entry.Fields.Kept(entry.Seal));

    /// <summary>What the next unit may name as the junction before it. That is nothing at the end of a stream.</summary>
    public virtual Junction[] Exits => IsLast ? [] : [After];

    public IReadOnlyList<FrameCopy> Copies => _copies;

    /// <summary>Where its earliest copy lies, counting through all the sources.</summary>
    public long FirstSeen { get; private set; } = long.MaxValue;

    /// <summary>
    /// The rows that the last try could not read or rebuild. It is null if these copies have not been tried.
    /// </summary>
    public IReadOnlyList<int>? LostRows { get; set; }

    public bool IsComplete => LostRows is null ? IsSurelyComplete : LostRows.Count == 0;

    /// <summary>Whether enough of it has verified to give all its data, so that it needs no try.</summary>
    public abstract bool IsSurelyComplete { get; }

    /// <summary>How much of its encoded form was found, without counting any frame twice.</summary>
    public abstract long FoundBytes { get; }

    /// <summary>
    /// Where it would start if it lay whole around its first copy, counting through all the sources.
    /// </summary>
    public long ImpliedStart => _copies[0].Start.Overall - RowAt(_copies[0].Row).EncodedOffset;

    /// <summary>The number of its data bytes that have verified or can be rebuilt.</summary>
    public long RecoverableBytes => entry.DataLength - (LostRows ?? []).Sum(row => (long)RowAt(row).DataLength);

    /// <summary>Where a row lies in the unit.</summary>
    public abstract RowRange RowAt(int row);

    public void Add(FrameCopy copy)
    {
        _copies.Add(copy);
        FirstSeen = Math.Min(FirstSeen, copy.Start.Overall);
        LostRows = null;
    }
}

/// <summary>The part of a unit's data, and of its encoded form, that one row takes up.</summary>
internal readonly record struct RowRange(int DataOffset, int DataLength, long EncodedOffset, long EncodedLength);
