using HammingStream.Indexing.Merging.Units;

namespace HammingStream.Indexing.Merging.Catalog;

/// <summary>Picks the stream that a merge writes if it is not told which. See "Merge" in docs/files.md.</summary>
internal static class StreamChooser
{
    // A complete stream must be nearly as long as what was found of the leader. Otherwise the leader was meant.
    private const double LeastShareOfLeader = 0.9;

    /// <summary>The stream with the longest chain, or null if there are no streams.</summary>
    public static FoundStream? LeaderOf(List<FoundStream> streams) => streams.MaxBy(stream => stream.LongestChain);

    /// <summary>
    /// Returns the one complete stream, or else the largest. It is null if there are none, or several complete.
    /// </summary>
    public static FoundStream? Choose(List<FoundStream> streams)
    {
        // What was only written over an archive is no stream that anyone stored, though it may be a part of one.
        List<FoundStream> complete =
            streams.FindAll(stream => stream.IsComplete && !stream.Units.TrueForAll(IsIntruder));
        if (complete.Exists(stream => !stream.Units.Exists(IsIntruder)))
        {
            complete.RemoveAll(stream => stream.Units.Exists(IsIntruder));
        }

        return complete switch
        {
            [] => streams.MaxBy(stream => stream.StoredBytes),
            [var only] => OrLeader(only, LeaderOf(streams)!),
            _ => null,
        };
    }

    private static FoundStream OrLeader(FoundStream complete, FoundStream leader) =>
        complete.Units.Sum(unit => unit.Entry.WireLength) >= LeastShareOfLeader * leader.StoredBytes
            ? complete
            : leader;

    private static bool IsIntruder(MergeUnit unit) => unit.IsOnlyIntruder;
}
