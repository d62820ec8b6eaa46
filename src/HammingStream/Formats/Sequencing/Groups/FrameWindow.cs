using HammingStream.Formats.Framing;
using HammingStream.Formats.Framing.Reading;

namespace HammingStream.Formats.Sequencing.Groups;

/// <summary>The frames that have been found and not yet placed, in order, with the claims that they make.</summary>
internal sealed class FrameWindow
{
    private readonly Dictionary<(GroupLabel Label, long Start), GroupClaim> _claimsByPlace = [];

    // How many of the claims, and of the Framed streams, start or end at each offset in the input.
    private readonly Dictionary<long, int> _starts = [];
    private readonly Dictionary<long, int> _ends = [];

    // The claim of the latest frame, if that was an archive's.
    private GroupClaim? _latest;
    private GroupClaim? _lastEmptied;

    /// <summary>Each frame, with its claim if it is an archive's.</summary>
    public Queue<(Frame Frame, GroupClaim? Claim)> Entries { get; } = new();

    public int Count => Entries.Count;

    public Frame Head => Entries.Peek().Frame;

    /// <summary>The claim that the head is part of, if it is an archive's frame.</summary>
    public GroupClaim? HeadClaim => Entries.Peek().Claim;

    /// <summary>In the order in which they began.</summary>
    public List<GroupClaim> Claims { get; } = [];

    /// <summary>The claims that are not full, and so may have other frames in their room.</summary>
    public List<GroupClaim> ClaimsWithGaps { get; } = [];

    public bool SomethingStartsAt(long offset) => _starts.ContainsKey(offset);

    public bool SomethingEndsAt(long offset) => _ends.ContainsKey(offset);

    public void Add(Frame frame)
    {
        GroupClaim? claim = frame.Label is { } label && label.Allows(frame.Row) ? ClaimFor(frame, label) : null;
        claim?.Add(frame);
        if (claim is { IsFull: true })
        {
            ClaimsWithGaps.Remove(claim);
        }

        Entries.Enqueue((frame, claim));
        if (frame.Kind != FrameKind.Corrupt)
        {
            _latest = claim;
        }

        if (claim is null && StartsStream(frame))
        {
            TallyStart(frame, +1);
        }

        if (claim is null && EndsStream(frame))
        {
            Tally(_ends, frame.Extent.End, +1);
        }
    }

    public Frame TakeHead()
    {
        (Frame frame, GroupClaim? claim) = Entries.Dequeue();
        claim?.RemoveFirst();
        if (claim is { Frames.Count: 0 })
        {
            _lastEmptied = claim;
            Claims.Remove(claim);
            ClaimsWithGaps.Remove(claim);
            _claimsByPlace.Remove((claim.Label, claim.Start));
            Tally(_starts, claim.Start, -1);
            Tally(_ends, claim.End, -1);
        }

        if (claim is null && StartsStream(frame))
        {
            TallyStart(frame, -1);
        }

        if (claim is null && EndsStream(frame))
        {
            Tally(_ends, frame.Extent.End, -1);
        }

        return frame;
    }

    /// <summary>Gives up the oldest frames. A claim that is left with none must not be used again.</summary>
    public void Remove(int count)
    {
        for (int removed = 0; removed < count; removed++)
        {
            TakeHead();
        }
    }

    private static bool StartsStream(Frame frame) => frame.Kind == FrameKind.Verified && frame.Fields.IsFirst;

    private static bool EndsStream(Frame frame) => frame.Kind == FrameKind.Verified && frame.Fields.IsLast;

    private static void Tally(Dictionary<long, int> counts, long offset, int change)
    {
        counts.TryGetValue(offset, out int count);
        if (count + change == 0)
        {
            counts.Remove(offset);
        }
        else
        {
            counts[offset] = count + change;
        }
    }

    /// <summary>A first frame that lacks some bytes may have had them dropped, or its opening written over.</summary>
    private void TallyStart(Frame first, int change)
    {
        Tally(_starts, first.Extent.Start, change);
        Tally(_starts, first.Extent.Start - first.Extent.MissingBytes, change);
    }

    private GroupClaim ClaimFor(Frame frame, GroupLabel label)
    {
        long start = GroupClaim.StartOf(frame);
        if (_latest is { Frames.Count: > 0 } && _latest.Start == start && _latest.Label == label)
        {
            return _latest;
        }

        if (!_claimsByPlace.TryGetValue((label, start), out GroupClaim? claim))
        {
            GroupClaim? earlier = _latest?.GoesOnWith(frame) == true ? _latest : null;
            claim =
                new GroupClaim(label, start, earlier, _lastEmptied) { FollowsItsOwnGroup = label == _latest?.Label };
            Claims.Add(claim);
            ClaimsWithGaps.Add(claim);
            _claimsByPlace.Add((label, start), claim);
            Tally(_starts, claim.Start, +1);
            Tally(_ends, claim.End, +1);
        }

        return claim;
    }
}
