using HammingStream.Formats.Decoding;
using HammingStream.Formats.Framing;
using HammingStream.Formats.Framing.Reading;
using HammingStream.Formats.Sequencing;
using HammingStream.Formats.Sequencing.Groups;
using HammingStream.Indexing.Merging.Sources;

namespace HammingStream.Indexing.Merging.Units;

/// <summary>Every frame in the sources, filed under the unit that it is a part of.</summary>
internal sealed class MergeIndex(MemoryBudget budget)
{
    private const int IntactBytesPerFlip = 32;

    private static readonly SequencerSettings Settings = new() { ExpectsArchives = true };

    private readonly Dictionary<GroupLabel, GroupUnit> _groups = [];
    private readonly List<FrameRun> _runs = [];

    /// <summary>The error for the first frame that this library cannot read, if there was one.</summary>
    public Exception? UnsupportedFrame { get; private set; }

    /// <summary>The units that the frames so far make. A further frame may cut the runs differently.</summary>
    /// <param name="resultBudget">Is charged for the result.</param>
    public List<MergeUnit> ToUnits(MemoryBudget resultBudget) =>
        [.. _groups.Values, .. new RunCutter(_runs, resultBudget).Cut()];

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
    public void Add(Frame frame, FrameCopy copy)
    {
        if (frame.Label is { } label && label.Allows(frame.Row))
        {
            AddRow(label, copy);
        }
        else if (frame.Kind == FrameKind.Verified && frame.Fields.IsWellFormed)
        {
            AddToRun(frame, copy);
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
            foreach (RowCopy row in group.Rows)
            {
                var copy = new FrameCopy(row.Row, QualityOf(row.Frame), source, row.Source);
                AddRow(group.Group.Label, copy);
            }
        }
        else if (placement.Kind == PlacementKind.Unsupported)
        {
            UnsupportedFrame ??= Refusal.Of(placement.Cause, placement.Frame!, dataOffset: 0);
        }
        else if (placement.Frame is { } frame)
        {
            var copy = new FrameCopy(frame.Row, QualityOf(frame), source, new Splice(frame.Extent, frame.Join));
            Add(frame, copy);
        }
    }

    private void AddRow(GroupLabel label, FrameCopy copy)
    {
        if (!_groups.TryGetValue(label, out GroupUnit? group))
        {
            budget.Spend(MemoryBudget.PerUnit);
            group = new GroupUnit(label);
            _groups.Add(label, group);
        }

        budget.Spend(MemoryBudget.PerCopy);
        group.Add(copy);
    }

    private void AddToRun(Frame frame, FrameCopy copy)
    {
        budget.Spend(MemoryBudget.PerFrameInRun);
        if (_runs.Count == 0 || !_runs[^1].TryAppend(frame, copy))
        {
            budget.Spend(MemoryBudget.PerRun);
            _runs.Add(new FrameRun(frame, copy));
        }
    }
}
