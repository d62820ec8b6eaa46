using HammingStream.Formats;
using HammingStream.Formats.Framing;
using HammingStream.Formats.Framing.Finding;
using HammingStream.Formats.Framing.Reading;
using HammingStream.Formats.Sequencing;
using HammingStream.Formats.Sequencing.Groups;

namespace HammingStream.Indexing.Seeking;

/// <summary>
/// Reads a few frames of an archive's group, to see whether it lies where the encoder left it. If so, the point after it
/// is known without reading the rest. Framed data has no such short cut, since its stream may end or change at any frame.
/// </summary>
internal sealed class Prober(IRandomInput input)
{
    /// <summary>A shorter stretch is cheaper to read than to probe, unless the whole input is one group.</summary>
    public const int ShortestLeap = 512 * 1024;

    // No stretch that the parity could rebuild covers this many rows, spread evenly from the first to the last.
    private const int SamplesPerGroup = 4;

    private const int SmallestRead = 8 * 1024;
    private const int LongestSearch = 2 * FrameLayout.MaxWireLength;

    private readonly long _inputLength = input.Length;

    // The opening frame of the group that was looked for last. It vouches for the group before, and then for its own.
    private (long Start, Frame? Frame) _lastOpening = (-1, null);

    /// <summary>The point after the group that starts at <paramref name="from"/>, or null if that must be read.</summary>
    public SeekPoint? Leap(SeekPoint from)
    {
        if (_inputLength - from.Boundary < ShortestLeap)
        {
            return from.Boundary == 0 ? LeapOverOnlyGroup(from) : null;
        }

        if (!from.IsInStream)
        {
            return EnterStream(from);
        }

        return from.Group is { } group ? LeapOverGroup(from, group) : null;
    }

    /// <summary>The first frame from <paramref name="offset"/> on that says where it belongs, without its content.</summary>
    private Frame? FindFrame(long offset, long limit)
    {
        // The search usually begins inside a frame, whose tail looks damaged but is not worth mending.
        using var scanner = new FrameScanner(offset, mendsFrames: false);
        var buffer = new ByteQueue();
        Frame? found = null;
        InputState state = InputState.Continues;
        while (found is null && state != InputState.Ended && scanner.Position < limit)
        {
            int size = Math.Max(SmallestRead, scanner.Missing);
            ArraySegment<byte> room = buffer.Reserve(size).Slice(0, size);

            // An unreadable sector reads as zeros. A probe reports no loss, so it ignores the error.
            ReadOnlySpan<byte> unread = room.AsSpan(0, input.Read(scanner.Position, room).Count);
            state = unread.IsEmpty ? InputState.Ended : InputState.Continues;
            while (found is null && scanner.Next(ref unread, state) is { } frame)
            {
                frame.ReleaseContent();
                found = frame.Kind is FrameKind.Verified or FrameKind.Labelled ? frame : null;
            }
        }

        buffer.Release();
        return found;
    }

    private SeekPoint? EnterStream(SeekPoint from)
    {
        Frame? frame = FindFrame(from.Boundary, from.Boundary + LongestSearch);
        if (frame is not { Fields.IsFirst: true, Label: { } label } || !IsGroupInPlace(frame, from.Boundary))
        {
            return null;
        }

        return from.After(PlacedGroup.Whole(label, from.Boundary));
    }

    private SeekPoint? LeapOverOnlyGroup(SeekPoint from)
    {
        if (FindFrame(0, _inputLength / SamplesPerGroup) is not { Label: { IsWholeStream: true } label } frame)
        {
            return null;
        }

        // With as much parity as data, the frames between the samples could be enough for another version.
        // A long input takes that risk to spare reading all of it, but a short one need not.
        if (label.Shape.WireLength != _inputLength || label.Shape.HalfIsEnough || !IsGroupInPlace(frame, start: 0))
        {
            return null;
        }

        return from.After(PlacedGroup.Whole(label, start: 0));
    }

    /// <summary>
    /// Leaps over one group only, because a file may change from one version to another between any two.
    /// </summary>
    private SeekPoint? LeapOverGroup(SeekPoint from, PlacedGroup last)
    {
        if (OpeningAfter(last) is not { Label: { Shape.WireLength: >= ShortestLeap } label } opening)
        {
            return null;
        }

        PlacedGroup group = PlacedGroup.Whole(label, last.End);
        return OpeningAfter(group) is not null || IsGroupInPlace(opening, last.End) ? from.After(group) : null;
    }

    /// <summary>The first frame of the group that follows from this one, if that starts just where this ends.</summary>
    private Frame? OpeningAfter(PlacedGroup group)
    {
        if (!group.LeavesStreamOpen)
        {
            return null;
        }

        if (_lastOpening.Start != group.End)
        {
            _lastOpening = (group.End, FindFrame(group.End, group.End + ShortestLeap));
        }

        bool follows = _lastOpening.Frame is { Label: { } label } frame
            && label.Allows(frame.Row)
            && label.Follows(group.Label)
            && GroupClaim.StartOf(frame) == group.End;
        return follows ? _lastOpening.Frame : null;
    }

    /// <summary>
    /// Whether frames from all over the group agree with <paramref name="first"/> that it starts at
    /// <paramref name="start"/>.
    /// </summary>
    private bool IsGroupInPlace(Frame first, long start)
    {
        GroupLabel label = first.Label!.Value;
        GroupShape shape = label.Shape;
        bool isWorthSampling = shape.WireLength >= ShortestLeap || shape.WireLength == _inputLength;
        if (!label.Allows(first.Row) || !isWorthSampling || GroupClaim.StartOf(first) != start)
        {
            return false;
        }

        for (int sample = SamplesPerGroup - 1; sample > 0; sample--)
        {
            long offset = start + ((long)(sample * (shape.Rows - 1) / (SamplesPerGroup - 1)) * shape.FrameLength);
            Frame? frame = FindFrame(offset, offset + (3L * shape.FrameLength));
            if (frame is null || frame.Label != label || GroupClaim.StartOf(frame) != start || frame.NextDue > _inputLength)
            {
                return false;
            }
        }

        return true;
    }
}
