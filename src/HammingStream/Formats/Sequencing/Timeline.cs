using HammingStream.Formats.Framing;
using HammingStream.Formats.Framing.Reading;
using HammingStream.Formats.Sequencing.Groups;

namespace HammingStream.Formats.Sequencing;

/// <summary>
/// Gives each frame and group its offset in the whole of the data, across streams, and says what is lost between.
/// </summary>
internal sealed class Timeline(Queue<Placement> output, UnreadableInput unreadable, SeekPoint start, bool dropRepeats)
{
    // The input since the last verified frame or group that has been counted as discarded.
    private long _discardedSince;

    // If the last thing placed was a group: where its first claim said that it would end.
    private long? _expectedEnd = start.Group?.ExpectedEnd;

    // The end of the last verified frame or group.
    private StreamEdge _lastEdge =
        start.Group is { } group ? EndOf(group) : new StreamEdge(start.Boundary, start.Sequence?.LastWireLength ?? 0);

    // Where the last group's data starts, or null if it was dropped.
    private long? _groupOffset = start.DataOffset - start.Group?.Label.Shape.DataLength;

    // The last Framed frame, whether it verified or not.
    private (int Size, int Version)? _lastFrame;

    public FrameSequence Sequence { get; } = start.Sequence?.Copy() ?? new FrameSequence();

    public CorruptFrames Corrupt { get; } = new(output, unreadable);

    /// <summary>Where the data of the last verified frame or group ends.</summary>
    public long VerifiedEnd { get; private set; } = start.DataOffset;

    /// <summary>Where it ends in the input.</summary>
    public long VerifiedWireEnd { get; private set; } = start.Boundary;

    /// <summary>Where the data would end if every corrupt frame since then told the truth.</summary>
    public long ClaimedEnd { get; private set; } = start.DataOffset;

    /// <summary>The length of a gap, less any part where the last group's missing frames should have been.</summary>
    public long Unaccounted(Gap gap) => Math.Min(BytesAfterVerified(gap), gap.Length);

    /// <summary>Describes the input from the last verified frame to the end of <paramref name="gap"/>.</summary>
    public SkippedInput SkippedUpTo(Gap gap)
    {
        bool isOnlyGap = gap.Start <= VerifiedWireEnd;
        long length = isOnlyGap && gap.Kind == GapKind.Harmless ? 0 : BytesAfterVerified(gap);
        IOException? readError = unreadable.ErrorWithin(VerifiedWireEnd, gap.End);
        bool looksLikePadding = gap.Kind == GapKind.Padding || gap.LastRunStart <= VerifiedWireEnd;
        bool isPadding = isOnlyGap && readError is null && looksLikePadding;
        return new SkippedInput(VerifiedWireEnd, length, isPadding, readError)
        {
            Remnant = Sequence.HasEnded && _lastEdge.HasOtherTrailer(gap) ? gap.End - Delimiter.Length : null,
        };
    }

    /// <summary>Places a verified Framed frame, after a report of any doubt. Returns false if it is dropped.</summary>
    public bool Place(Frame frame, HammingDamageKind? doubt)
    {
        SequenceEntry entry = SequenceEntry.Of(frame) with
        {
            IsNested = frame.IsNested,
            OpensStreamIntact = frame.OpensStreamIntact,
            IsPartial = frame.Extent.MissingBytes > 0 || frame.Extent.Start < VerifiedWireEnd,
        };
        long newBytes = frame.Extent.End - Math.Max(frame.Extent.Start, Math.Min(VerifiedWireEnd, frame.Extent.End));
        int wireLength = frame.Extent.WireLength;
        SkippedInput before = SkippedBefore(frame.Before, new StreamEdge(frame.Extent.End - wireLength, wireLength));
        long? offset = Place(entry, before, doubt);
        Discard(Unaccounted(frame.Before) + (offset is null ? newBytes : frame.Extent.ExtraBytes));
        MarkVerifiedUpTo(frame.NextDue, expectedEnd: null);
        _lastEdge = new StreamEdge(frame.Extent.Start + wireLength, wireLength);
        _lastFrame = (frame.Size, frame.Fields.Version);
        output.Enqueue(new Placement(offset is null ? PlacementKind.Repeat : PlacementKind.Frame, offset ?? 0, Frame: frame));
        return offset is not null;
    }

    /// <summary>Places a group, or more rows of the last. Returns false if it is dropped.</summary>
    public bool Place(GroupPlacement group, HammingDamageKind? doubt)
    {
        if (!group.IsContinuation)
        {
            _groupOffset = Begin(group, doubt);
        }
        else if (doubt is { } cause)
        {
            ReportDoubt(cause, group.StretchStart);
        }

        long droppedBytes = _groupOffset is null ? group.Rows.Sum(copy => (long)(copy.Frame?.Extent.Length ?? 0)) : 0;
        Discard(Math.Max(group.ExtraBytes, droppedBytes));
        MarkVerifiedUpTo(group.Group.End, group.Group.ExpectedEnd);
        _lastEdge = EndOf(group.Group);

        long wireStart = Math.Max(0, group.Start);
        var site = new LossSite(wireStart, unreadable.ErrorWithin(wireStart, group.Group.End));
        PlacementKind kind = _groupOffset is null ? PlacementKind.Repeat : PlacementKind.Group;
        output.Enqueue(new Placement(kind, _groupOffset ?? 0, Group: group, Site: site));
        return _groupOffset is not null;
    }

    /// <summary>Reports, after the data so far, that another stream may be lost or repeated here.</summary>
    public void ReportDoubt(HammingDamageKind cause, long wireOffset) =>
        Notify(cause, VerifiedEnd, length: null, new LossSite(Math.Max(0, wireOffset)));

    /// <summary>Holds a frame that did not verify. Its fields are believed only where they fit what is known.</summary>
    public void Hold(Frame frame)
    {
        Discard(Unaccounted(frame.Before));
        long ahead = frame.Fields.DistanceFrom(Sequence.ExpectedOffset + ClaimedEnd - VerifiedEnd);
        bool gapCouldHoldIt = ahead >= 0 && ahead * FrameLayout.LeastWirePerDataByte <= frame.Before.Length;
        bool fieldsFit = frame.Fields.IsWellFormed && gapCouldHoldIt;
        bool isRepeat = dropRepeats && Sequence.LooksRepeated(frame.Fields, frame.Crc);
        if (!fieldsFit && frame.Fields is not { IsWellFormed: true, IsFirst: true })
        {
            // Its version says how much of its size is data.
            frame.Fields = frame.Fields.WithVersion(LikelyVersionOf(frame));
        }

        long offset = ClaimedEnd + (fieldsFit ? ahead : 0);
        int length = isRepeat ? 0 : frame.DataLength;
        ClaimedEnd = offset + length;
        _lastFrame = (frame.Size, frame.Fields.Version);
        Corrupt.Hold(frame, offset, length, VerifiedWireEnd);
    }

    private static StreamEdge StartOf(GroupPlacement group) => new(group.Start, group.Group.Label.Shape.FrameLength);

    private static StreamEdge EndOf(PlacedGroup group) => new(group.ExpectedEnd, group.Label.Shape.FrameLength);

    /// <summary>Most frames hold as much data as the one before, so an equal size points to an equal version.</summary>
    private int LikelyVersionOf(Frame corrupt)
    {
        if (_lastFrame is { } last && last.Size == corrupt.Size)
        {
            return last.Version;
        }

        bool isLater = Sequence.IsOpen || ClaimedEnd > VerifiedEnd;
        return isLater ? Sequence.LaterVersion : FrameFields.ShortVersion;
    }

    /// <summary>Describes the input from the last verified frame to a frame or group that starts at this edge.</summary>
    private SkippedInput SkippedBefore(in Gap gap, StreamEdge edge)
    {
        SkippedInput skipped = SkippedUpTo(gap);
        if (gap.Start == VerifiedWireEnd && edge.HasOtherHeader(gap))
        {
            return skipped with { Remnant = gap.Start };
        }

        // A trailer after a group's start is that of one of its own first rows.
        return gap.End > edge.Offset ? skipped with { Remnant = null } : skipped;
    }

    /// <summary>
    /// A group whose own frames have landed on its last rows looks as if bytes were dropped from it. If the gap ends just
    /// where the group was expected to end, this assumes that none were, and that the gap is part of the group.
    /// </summary>
    private long BytesAfterVerified(Gap gap) => gap.End == _expectedEnd ? 0 : Math.Max(0, gap.End - VerifiedWireEnd);

    /// <summary>Reports what is lost before a frame or a group.</summary>
    /// <returns>Its offset in the data, or null if it is to be dropped.</returns>
    private long? Place(in SequenceEntry entry, in SkippedInput before, HammingDamageKind? doubt)
    {
        SequenceResult result = Sequence.Accept(entry, before, dropRepeats);
        if (result.Kind == SequenceStep.Resent)
        {
            return null;
        }

        if (result.Kind == SequenceStep.OutOfOrder)
        {
            Notify(HammingDamageKind.OutOfOrder, VerifiedEnd, before.IsEmpty ? 0 : null, before.Site);
            return null;
        }

        result = result with { UnknownLoss = result.UnknownLoss ?? doubt };
        bool followsDirectly =
            result is { UnknownLoss: null, MissingBytes: 0 } && ClaimedEnd == VerifiedEnd && Corrupt.IsEmpty;
        long offset = followsDirectly ? VerifiedEnd : AccountForLosses(entry, result, before.Site);
        VerifiedEnd = offset + entry.DataLength;
        ClaimedEnd = VerifiedEnd;
        return offset;
    }

    /// <returns>The offset of the frame that ends them.</returns>
    private long AccountForLosses(in SequenceEntry entry, SequenceResult result, LossSite site)
    {
        long gapStart = VerifiedEnd;
        if (MayHoldEarlierStream(entry, result))
        {
            // Corrupt frames that the new stream has no room for belonged to an earlier one.
            gapStart = Math.Max(VerifiedEnd, ClaimedEnd - result.MissingBytes);
            LoseUpTo(gapStart, site);
        }

        long offset = gapStart + result.MissingBytes;
        output.Enqueue(new Placement(PlacementKind.Retraction, offset, Site: site));
        if (result.UnknownLoss is { } cause)
        {
            Notify(cause, gapStart, length: null, site);
        }

        LoseUpTo(offset, site);
        Corrupt.DropRest(offset, site);
        return offset;
    }

    private bool MayHoldEarlierStream(in SequenceEntry entry, SequenceResult result)
    {
        // After a proper end, or at the start, as much corrupt data as the first frame holds is most likely a copy of it.
        bool holdsCopy = result.UnknownLoss == HammingDamageKind.StrayBytes
            && entry.Fields.IsFirst
            && ClaimedEnd - VerifiedEnd == entry.DataLength;
        return result is { Kind: SequenceStep.BeginsStream, UnknownLoss: not null } && !holdsCopy;
    }

    private void LoseUpTo(long end, LossSite site)
    {
        Corrupt.GiveUpBefore(end);
        output.Enqueue(new Placement(PlacementKind.Lost, end, Cause: HammingDamageKind.Missing, Site: site));
        output.Enqueue(new Placement(PlacementKind.Blank, end));
    }

    /// <returns>The group's offset in the data, or null if it is to be dropped.</returns>
    private long? Begin(GroupPlacement group, HammingDamageKind? doubt)
    {
        // What lies before its first frame is stray only if its missing first rows do not account for it.
        SkippedInput before = SkippedBefore(group.Before, StartOf(group));
        long strayBytes = Math.Clamp(group.Start - before.Start, 0, before.Length);

        // A doubt says all that a remnant would.
        before = before with { Length = strayBytes, Remnant = doubt is null ? before.Remnant : null };
        long? offset = Place(SequenceEntry.Of(group.Group.Label), before, doubt);
        Discard(Math.Max(0, strayBytes - _discardedSince));
        return offset;
    }

    private void Notify(HammingDamageKind cause, long offset, long? length, LossSite site) =>
        output.Enqueue(new Placement(PlacementKind.Notice, offset, length, Cause: cause, Site: site));

    private void Discard(long length)
    {
        if (length > 0)
        {
            _discardedSince += length;
            output.Enqueue(new Placement(PlacementKind.Discarded, Length: length));
        }
    }

    private void MarkVerifiedUpTo(long wireOffset, long? expectedEnd)
    {
        VerifiedWireEnd = wireOffset;
        _expectedEnd = expectedEnd;
        _discardedSince = 0;
    }
}
