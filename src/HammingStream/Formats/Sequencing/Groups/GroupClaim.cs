using System.Runtime.CompilerServices;
using HammingStream.Formats.Framing;
using HammingStream.Formats.Framing.Reading;

namespace HammingStream.Formats.Sequencing.Groups;

/// <summary>
/// Frames that agree on which group lies where in the input. A frame's row and its place say where its group starts, so
/// an undamaged group makes one claim. Bytes dropped or inserted begin another, and so does a misplaced frame.
/// </summary>
/// <param name="label">The group.</param>
/// <param name="start">Where it starts.</param>
/// <param name="earlier">The claim that it goes on from after bytes were dropped or inserted, if there is one.</param>
/// <param name="emptied">A claim that has given up all its frames, whose room for them can serve again.</param>
internal sealed class GroupClaim(GroupLabel label, long start, GroupClaim? earlier, GroupClaim? emptied = null)
{
    // A group is no less believable for a slip in it, so claims that go on from each other count their frames together.
    private readonly StrongBox<int> _found = earlier?._found ?? new();

    private bool _hasSplicedFrame;

    public GroupLabel Label => label;

    public GroupShape Shape => label.Shape;

    /// <summary>Where in the input the group's first row would start.</summary>
    public long Start => start;

    /// <summary>Where its last row would end.</summary>
    public long End { get; } = start + label.Shape.WireLength;

    /// <summary>Whether the frame before its first had the same label.</summary>
    public bool FollowsItsOwnGroup { get; init; }

    /// <summary>The frames that have not been placed yet, in order. There is at least one.</summary>
    public Queue<Frame> Frames { get; private set; } = emptied?.GiveUpQueue() ?? new();

    public Frame First => Frames.Peek();

    public int LastRow { get; private set; }

    /// <summary>Where the last of its frames ends.</summary>
    public long FramesEnd { get; private set; }

    public int VerifiedRows { get; private set; }

    /// <summary>The rows from its first frame to its last. Those whose frames were not found may still be readable.</summary>
    public int SpannedRows => LastRow - First.Row + 1;

    public long FrameBytes => (long)Frames.Count * Shape.FrameLength;

    /// <summary>The rows whose frames were found, in it and in the claims that it goes on from or to.</summary>
    public RowCount Found => new(_found.Value, Shape);

    /// <summary>Whether it has a whole frame for every row, so that no other frame can lie in its room.</summary>
    public bool IsFull => Frames.Count == Shape.Rows && !_hasSplicedFrame;

    /// <summary>Where a labelled frame says that its group starts. It counts back from the frame's trailer.</summary>
    public static long StartOf(Frame frame)
    {
        long end = frame.IsCutAtEnd ? frame.Extent.End + frame.Extent.MissingBytes : frame.Extent.End;
        return end - ((frame.Row + 1L) * frame.Extent.WireLength);
    }

    /// <summary>Whether a frame could come straight after its last, with no more dropped than the parity can rebuild.</summary>
    public bool GoesOnWith(Frame frame) =>
        frame.Label == label && frame.Row > LastRow && frame.Row - LastRow - 1 <= Shape.ParityRows;

    public void Add(Frame frame)
    {
        Frames.Enqueue(frame);
        _found.Value++;
        _hasSplicedFrame |= !frame.Extent.IsWhole;
        LastRow = frame.Row;
        FramesEnd = frame.NextDue;
        VerifiedRows += frame.Kind == FrameKind.Verified ? 1 : 0;
    }

    public void RemoveFirst()
    {
        Frame frame = Frames.Dequeue();
        _found.Value--;
        VerifiedRows -= frame.Kind == FrameKind.Verified ? 1 : 0;
    }

    private Queue<Frame> GiveUpQueue()
    {
        Queue<Frame> queue = Frames;
        Frames = new Queue<Frame>();
        return queue;
    }
}
