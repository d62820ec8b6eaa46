using HammingStream.Formats.Framing;
using HammingStream.Formats.Sequencing;

namespace HammingStream.Indexing.Merging.Units;

/// <summary>
/// Cuts every run wherever any run starts or ends, so that copies of the same frames become one unit.
/// </summary>
/// <remarks><code>
/// one source   a b c d . f g
/// another      . . c d e f g
/// units        a b|c d|e|f g
/// </code></remarks>
internal sealed class RunCutter(List<FrameRun> runs, MemoryBudget budget)
{
    private readonly HashSet<Junction> _cuts = [.. runs.Select(run => run.Before), .. runs.Select(run => run.After)];
    private readonly Dictionary<(SequenceEntry Entry, ulong Digest), RunUnit> _unitsByIdentity = [];
    private readonly List<RunUnit> _units = [];

    /// <summary>Returns the units in the order in which they were first seen.</summary>
    public List<RunUnit> Cut()
    {
        runs.ForEach(Cut);
        return _units;
    }

    /// <summary>Depends on every frame, because two versions may begin and end alike and differ in between.</summary>
    private static ulong DigestOf(ReadOnlySpan<RunFrame> frames)
    {
        ulong digest = 0;
        foreach (RunFrame frame in frames)
        {
            digest = (31 * digest) + frame.Seal;
        }

        return digest;
    }

    private void Cut(FrameRun run)
    {
        ReadOnlySpan<RunFrame> frames = run.Frames;
        var from = new Boundary(FrameCount: 0, WireOffset: 0, run.Before);
        Boundary to = from;
        foreach (RunFrame frame in frames)
        {
            var junction = new Junction(to.Junction.Offset + frame.DataLength, run.Fields.Kept(frame.Seal));
            to = new Boundary(to.FrameCount + 1, to.WireOffset + frame.WireLength, junction);
            if (_cuts.Contains(junction))
            {
                File(run, from, to);
                from = to;
            }
        }
    }

    private void File(FrameRun run, Boundary from, Boundary to)
    {
        ArraySegment<RunFrame> frames = run.Frames.Slice(from.FrameCount, to.FrameCount - from.FrameCount);
        bool isLast = run.IsLast && to.FrameCount == run.Frames.Count;
        var fields = new FrameFields(
            run.Fields.Version, run.Fields.IsFirst, isLast, fill: 0, from.Junction.Offset, from.Junction.Previous);
        int dataLength = (int)(to.Junction.Offset - from.Junction.Offset);
        int wireLength = to.WireOffset - from.WireOffset;
        var entry = new SequenceEntry(fields, dataLength, wireLength, frames.AsSpan()[^1].Seal);

        (SequenceEntry, ulong) identity = (entry, DigestOf(frames));
        if (!_unitsByIdentity.TryGetValue(identity, out RunUnit? unit))
        {
            budget.Spend(MemoryBudget.PerUnit);
            unit = new RunUnit(entry, frames);
            _unitsByIdentity.Add(identity, unit);
            _units.Add(unit);
        }

        budget.Spend(MemoryBudget.PerCopy);
        unit.Add(run.CopyOf(from.WireOffset, wireLength));
    }

    /// <summary>A place between two frames of a run.</summary>
    private readonly record struct Boundary(int FrameCount, int WireOffset, Junction Junction);
}
