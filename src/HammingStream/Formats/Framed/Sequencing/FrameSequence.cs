using HammingStream.Formats.Framed.Frames;

namespace HammingStream.Formats.Framed.Sequencing;

/// <summary>
/// Follows frames through concatenated streams, as "Check the sequence" in docs/framed-format.md lays down. Only a
/// verified frame changes it. Its offsets are those of the current stream.
/// </summary>
internal sealed class FrameSequence
{
    // An offset that goes back is either a repeat, or another stream whose start was lost along with this one's end.
    // Only the checksums of recent frames tell the two apart.
    private const int HistoryLength = 256;

    // A stream often starts with a few short frames, which take more room than their data suggests.
    private const int OpeningSlack = 256;

    private readonly Queue<ulong> _history = new(HistoryLength);
    private SequenceEntry? _previous;
    private long _end;
    private MissingRange _lastGap;

    public bool HasEnded => _previous is { Fields.IsLast: true };

    /// <summary>The offset that the next frame should have.</summary>
    public long ExpectedOffset => IsOpen ? _end : 0;

    private bool IsOpen => _previous is { Fields.IsLast: false };

    public Succession Accept(SequenceEntry entry, Interlude before)
    {
        long distance = entry.Fields.DistanceFrom(_end);
        if (IsOpen && !entry.Fields.IsFirst && distance >= 0)
        {
            return Continue(entry, before, distance);
        }

        if (IsResent(entry) && !(HasEnded && entry.Fields.IsFirst))
        {
            return new Succession(SuccessionKind.Resent);
        }

        if (IsRepeatedOrLate(entry, before))
        {
            return new Succession(SuccessionKind.OutOfOrder);
        }

        return BeginStream(entry, before);
    }

    /// <summary>Whether a frame that did not verify seems to be a copy of one that did.</summary>
    public bool LooksRepeated(FrameFields guess, ulong guessedSeal) =>
        (!guess.IsFirst && guess == _previous?.Fields) || _history.Contains(guessedSeal);

    private Succession Continue(SequenceEntry entry, Interlude before, long missingBytes)
    {
        bool isLinked = entry.Fields.Link == (ushort)_previous!.Value.Seal && !entry.HasRival;
        bool mayBeForeign = missingBytes == 0 ? !isLinked : HoldsMoreThanGap(before, missingBytes, entry);
        LossCause? loss = mayBeForeign ? LossCause.Foreign : null;
        Record(entry, missingBytes);
        return new Succession(SuccessionKind.GoesOn, loss, missingBytes);
    }

    private Succession BeginStream(SequenceEntry entry, Interlude before)
    {
        long missingBytes = entry.Fields.Offset;
        bool strayBefore = entry.Fields.IsFirst
            ? before.MayHideStream || (_previous is null && !before.IsEmpty) || (entry.IsPartial && IsResent(entry))
            : HoldsMoreThanGap(before, missingBytes, entry);
        LossCause? loss = IsOpen ? LossCause.NoEnd : strayBefore ? LossCause.Stray : null;

        _end = 0;
        _lastGap = default;
        _history.Clear();
        Record(entry, missingBytes);
        return new Succession(SuccessionKind.BeginsStream, loss, missingBytes);
    }

    /// <summary>
    /// Whether the input passed over could hold the missing data and a stream as long as the current one besides. The
    /// loss then may span a join, in which case the difference of two offsets is only part of it.
    /// </summary>
    private bool HoldsMoreThanGap(Interlude before, long missingBytes, SequenceEntry entry)
    {
        if (missingBytes == 0)
        {
            return false;
        }

        double density = Math.Max(entry.WirePerDataByte, IsOpen ? _previous!.Value.WirePerDataByte : 0);
        double otherStream = IsOpen ? (FrameLayout.LeastWirePerDataByte * _end) + FrameLayout.MinWireLength : OpeningSlack;
        return density > 0 && before.Length >= (missingBytes * density) + otherStream;
    }

    private bool IsResent(SequenceEntry entry) =>
        _previous is { } previous && entry.Seal == previous.Seal && (entry.IsPartial || previous.IsPartial);

    private bool IsRepeatedOrLate(SequenceEntry entry, Interlude before)
    {
        // After an end marker, bytes that made no frame were most likely the start of the next stream, which may be a copy.
        if (_previous is not { } previous || (HasEnded && (!before.IsEmpty || entry.Fields.IsFirst)))
        {
            return false;
        }

        bool isInGap = _lastGap.Holds(_end + entry.Fields.DistanceFrom(_end), entry.DataLength);
        if (!entry.Fields.IsFirst)
        {
            return isInGap || _history.Contains(entry.Seal);
        }

        bool fillsGap = isInGap && (ushort)entry.Seal == _lastGap.NextLink;
        return before.IsEmpty && (entry.Seal == previous.Seal || fillsGap);
    }

    private void Record(SequenceEntry entry, long missingBytes)
    {
        if (missingBytes > 0)
        {
            _lastGap = new MissingRange(_end, _end + missingBytes, entry.Fields.Link);
        }

        if (_history.Count == HistoryLength)
        {
            _history.Dequeue();
        }

        _history.Enqueue(entry.Seal);
        _end += missingBytes + entry.DataLength;
        _previous = entry;
    }

    private readonly record struct MissingRange(long Start, long End, ushort NextLink)
    {
        public bool Holds(long start, int length) => start >= Start && start < End && start + length <= End;
    }
}
