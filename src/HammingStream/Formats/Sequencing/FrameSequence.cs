using HammingStream.Formats.Framing;

namespace HammingStream.Formats.Sequencing;

/// <summary>
/// Follows frames through concatenated streams, as "Check the sequence" in docs/internals/framed-format.md lays down.
/// Only a verified frame changes it. Its offsets are those of the current stream.
/// </summary>
internal sealed class FrameSequence
{
    // An offset that goes back is either a repeat, or another stream whose start was lost along with this one's end.
    // Only the checksums of recent frames tell the two apart.
    private const int HistoryLength = 256;

    // The least that two frames take up besides their data's codewords.
    private const int FramingOfTwoFrames = 99;

    private ulong[] _history = new ulong[1];
    private long _framesSeen;
    private bool _hasStarted;
    private ulong? _firstSeal;
    private SequenceEntry _previous;
    private long _end;
    private MissingRange _lastGap;

    public bool HasEnded => _previous.Fields.IsLast;

    /// <summary>The offset that the next frame should have.</summary>
    public long ExpectedOffset => IsOpen ? _end : 0;

    /// <summary>The input that the last frame or group took up.</summary>
    public long LastWireLength => _previous.WireLength;

    /// <summary>The version that the later frames of this stream have, or are likely to have.</summary>
    public int LaterVersion => IsOpen && !_previous.Fields.IsFirst ? _previous.Fields.Version : FrameFields.LongVersion;

    /// <summary>Whether a stream has begun and not ended.</summary>
    public bool IsOpen => _hasStarted && !HasEnded;

    /// <summary>The sequence after a later entry at the given offset, with nothing known of what lies between.</summary>
    public static FrameSequence After(FrameSequence? earlier, in SequenceEntry entry, long offset)
    {
        var sequence = new FrameSequence { _end = offset, _firstSeal = earlier?._firstSeal };
        sequence.Record(entry, missingBytes: 0);
        return sequence;
    }

    public FrameSequence Copy()
    {
        var copy = (FrameSequence)MemberwiseClone();
        copy._history = [.. _history];
        return copy;
    }

    /// <param name="entry">The next verified frame or group.</param>
    /// <param name="before">The input since the last.</param>
    /// <param name="dropRepeats">If false, a frame that goes back is taken for a sender that has started again.</param>
    public SequenceResult Accept(in SequenceEntry entry, in SkippedInput before, bool dropRepeats)
    {
        long distance = entry.Fields.DistanceFrom(_end);
        if (IsOpen && !entry.Fields.IsFirst && distance >= 0)
        {
            return Continue(entry, before, distance);
        }

        if (!dropRepeats && _hasStarted && (IsOpen || !entry.Fields.IsFirst))
        {
            return Restart(entry);
        }

        if (IsResent(entry) && !(HasEnded && entry.Fields.IsFirst))
        {
            return new SequenceResult(SequenceStep.Resent);
        }

        if (IsRepeatedOrLate(entry, before))
        {
            return new SequenceResult(SequenceStep.OutOfOrder);
        }

        return BeginStream(entry, before);
    }

    /// <summary>Whether the stream has ended, and the entry is the first of several in one that begins just as it did.</summary>
    public bool BeginsAgainWith(in SequenceEntry entry) =>
        HasEnded && entry.Fields is { IsFirst: true, IsLast: false } && entry.Seal == _firstSeal;

    /// <summary>Whether a frame that did not verify seems to be a copy of one that did.</summary>
    public bool LooksRepeated(FrameFields guess, ulong guessedSeal) =>
        _hasStarted && ((!guess.IsFirst && guess == _previous.Fields) || IsRecent(guessedSeal));

    private SequenceResult Continue(in SequenceEntry entry, in SkippedInput before, long missingBytes)
    {
        bool follows = entry.Fields.ComesAfter(_previous.Seal) && !entry.IsNested;
        bool mayBeForeign = missingBytes == 0 ? !follows : MayHideJoin(before, missingBytes, entry);
        bool hasOtherFormatVersion = !entry.Fields.CanComeAfter(_previous.Fields);
        HammingDamageKind? loss = mayBeForeign || hasOtherFormatVersion ? HammingDamageKind.Discontinuity : null;
        Record(entry, missingBytes);
        return new SequenceResult(SequenceStep.GoesOn, loss, missingBytes);
    }

    private SequenceResult BeginStream(in SequenceEntry entry, in SkippedInput before)
    {
        HammingDamageKind? loss = IsOpen ? HammingDamageKind.Truncated : LossBetweenStreams(entry, before);
        RecordFirstSeen(entry);
        return new SequenceResult(SequenceStep.BeginsStream, loss, MissingBytes: entry.Fields.Offset);
    }

    private HammingDamageKind? LossBetweenStreams(in SequenceEntry entry, in SkippedInput before)
    {
        if (entry.Fields.IsFirst)
        {
            bool mayBeResentTail = entry is { IsPartial: true, OpensStreamIntact: false } && IsResent(entry);
            return before.MayHideStream || mayBeResentTail ? HammingDamageKind.StrayBytes : null;
        }

        if (MayHideJoin(before, entry.Fields.Offset, entry))
        {
            return HammingDamageKind.StrayBytes;
        }

        // Unless the stream's missing start just fits, some of it may lie under the stream before.
        return HasEnded && !entry.FollowsStartIn(before.Length) ? HammingDamageKind.Overwritten : null;
    }

    // Nobody can say how much of what the frame's offset counts has been delivered already, so no gap is reported.
    private SequenceResult Restart(in SequenceEntry entry)
    {
        RecordFirstSeen(entry);
        return new SequenceResult(SequenceStep.BeginsStream, HammingDamageKind.Discontinuity);
    }

    /// <summary>
    /// Whether the input passed over has room for the end of another stream, and for all of the entry's stream so far.
    /// The loss may then span a join, so the entry's offset does not say how long it is.
    /// </summary>
    private bool MayHideJoin(in SkippedInput before, long missingBytes, in SequenceEntry entry)
    {
        // Flushed frames vary too much in size for an estimate. Only an exact fit shows that the room is all used.
        bool fitsExactly = entry.FollowsRepeatsOf(entry, missingBytes, before.Length)
            || (IsOpen && entry.FollowsRepeatsOf(_previous, missingBytes, before.Length));
        double leastRoom = ((ExpectedOffset + missingBytes) * FrameLayout.LeastWirePerDataByte) + FramingOfTwoFrames;
        return missingBytes > 0 && before.Length >= leastRoom && !fitsExactly;
    }

    private bool IsResent(in SequenceEntry entry) =>
        _hasStarted && entry.Seal == _previous.Seal && (entry.IsPartial || _previous.IsPartial);

    private bool IsRepeatedOrLate(in SequenceEntry entry, in SkippedInput before)
    {
        // After an end marker, bytes that made no frame were most likely the start of the next stream, which may be a copy.
        if (!_hasStarted || (HasEnded && (!before.IsEmpty || entry.Fields.IsFirst)))
        {
            return false;
        }

        bool isInGap = _lastGap.Holds(_end + entry.Fields.DistanceFrom(_end), entry.DataLength);
        if (!entry.Fields.IsFirst)
        {
            return isInGap || IsRecent(entry.Seal);
        }

        bool fillsGap = isInGap && _lastGap.Next.ComesAfter(entry.Seal);
        bool repeatsLastFrame = entry.Seal == _previous.Seal && !entry.IsGroup;
        return before.IsEmpty && (repeatsLastFrame || fillsGap);
    }

    private bool IsRecent(ulong seal) => _history.AsSpan(0, (int)Math.Min(_framesSeen, HistoryLength)).Contains(seal);

    private void RecordFirstSeen(in SequenceEntry entry)
    {
        _end = 0;
        _lastGap = default;
        _framesSeen = 0;
        Record(entry, entry.Fields.Offset);
    }

    private void Record(in SequenceEntry entry, long missingBytes)
    {
        if (missingBytes > 0)
        {
            _lastGap = new MissingRange(_end, _end + missingBytes, entry.Fields);
        }

        if (_framesSeen == _history.Length && _framesSeen < HistoryLength)
        {
            // Most archives are one group, so the history starts with room for one entry.
            Array.Resize(ref _history, HistoryLength);
        }

        if (entry.Fields.IsFirst)
        {
            _firstSeal = entry.Seal;
        }

        _history[_framesSeen % HistoryLength] = entry.Seal;
        _framesSeen++;
        _end += missingBytes + entry.DataLength;
        _previous = entry;
        _hasStarted = true;
    }

    private readonly record struct MissingRange(long Start, long End, FrameFields Next)
    {
        public bool Holds(long start, int length) => start >= Start && start < End && start + length <= End;
    }
}
