using HammingStream.Formats.Decoding;
using HammingStream.Formats.Framing;
using HammingStream.Formats.Framing.Reading;
using HammingStream.Formats.Sequencing;
using HammingStream.Formats.Sequencing.Groups;

namespace HammingStream.Indexing.Merging;

/// <summary>Every frame in the sources, filed under the group or the frame that it is a copy of.</summary>
internal sealed class MergeIndex
{
    private const int IntactBytesPerFlip = 32;

    private static readonly SequencerSettings Settings = new() { ExpectsArchives = true };

    private readonly Dictionary<(SequenceEntry Entry, GroupLabel? Label), MergeUnit> _unitsByIdentity = [];

    /// <summary>In the order in which they were first seen.</summary>
    public List<MergeUnit> Units { get; } = [];

    /// <summary>The error for the first frame that this library cannot read, if there was one.</summary>
    public Exception? UnsupportedFrame { get; private set; }

    /// <summary>Reads a source from its start to its end.</summary>
    public async ValueTask AddAsync(MergeSource source)
    {
        using var indexer = new FrameIndexer(Settings);
        while (!indexer.HasEnded)
        {
            indexer.Commit(await source.ReadAsync(indexer.Position, indexer.GetRoom()).ConfigureAwait(false));
            while (indexer.TryTake(out Placement placement))
            {
                File(placement, source);
                placement.ReleaseFrames();
            }
        }
    }

    /// <summary>Files a frame, unless nothing that it says can be believed.</summary>
    public void Add(Frame frame, FrameCopy copy, bool isIntruder)
    {
        if (frame.Label is { } label && label.Allows(frame.Row))
        {
            UnitFor(SequenceEntry.Of(label), label).Add(copy, isIntruder);
        }
        else if (frame.Kind == FrameKind.Verified && frame.Fields.IsWellFormed)
        {
            UnitFor(SequenceEntry.Of(frame), label: null).Add(copy, isIntruder);
        }
    }

    private static CopyQuality QualityOf(Frame? frame) => frame?.Kind switch
    {
        FrameKind.Verified when frame.Extent.IsWhole && frame.Faults.RestoredBytes == 0
            && frame.Faults.FlippedBits <= frame.Extent.WireLength / IntactBytesPerFlip => CopyQuality.Intact,
        FrameKind.Verified => CopyQuality.Verified,
        FrameKind.Labelled => CopyQuality.Labelled,
        _ => CopyQuality.Presumed,
    };

    // Where a frame would go in its own source does not matter, since the pieces may be in any order.
    private void File(in Placement placement, MergeSource source)
    {
        if (placement.Group is { } group)
        {
            MergeUnit unit = UnitFor(SequenceEntry.Of(group.Group.Label), group.Group.Label);
            foreach (RowCopy row in group.Rows)
            {
                unit.Add(new FrameCopy(row.Row, QualityOf(row.Frame), source, row.Source), isIntruder: false);
            }
        }
        else if (placement.Kind == PlacementKind.Unsupported)
        {
            UnsupportedFrame ??= Refusal.Of(placement.Cause, placement.Frame!, dataOffset: 0);
        }
        else if (placement.Frame is { } frame)
        {
            var copy = new FrameCopy(frame.Row, QualityOf(frame), source, new Splice(frame.Extent, frame.Join));
            Add(frame, copy, isIntruder: placement.Kind == PlacementKind.Intruder);
        }
    }

    private MergeUnit UnitFor(SequenceEntry entry, GroupLabel? label)
    {
        if (!_unitsByIdentity.TryGetValue((entry, label), out MergeUnit? unit))
        {
            unit = new MergeUnit(entry, label);
            _unitsByIdentity.Add((entry, label), unit);
            Units.Add(unit);
        }

        return unit;
    }
}
