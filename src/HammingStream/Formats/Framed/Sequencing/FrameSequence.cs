using HammingStream.Formats.Framed.Finding;
using HammingStream.Formats.Framed.Frames;

namespace HammingStream.Formats.Framed.Sequencing;

/// <summary>Follows frames through one or more concatenated streams, and works out what is missing between them.</summary>
/// <param name="losses">Receives each loss, in order.</param>
internal sealed class FrameSequence(Queue<Loss> losses)
{
    // An offset that goes back is either a repeat, or another stream whose start was lost along with this one's end.
    // Only the CRCs of recent frames tell the two apart.
    private const int HistoryLength = 256;

    private readonly Queue<ulong> _history = new(HistoryLength);
    private State _state;
    private long _wireOffset;

    // These are offsets in the current stream.
    private long _expected;
    private (long End, ulong Crc) _verified;
    private (long Start, long End, ushort Link) _gap;

    private enum State
    {
        NotStarted,
        Open,

        /// <summary>A frame that did not verify seemed to be the last.</summary>
        PerhapsEnded,
        Ended,
    }

    /// <summary>The offset in the original data that the next byte should have.</summary>
    public long Position { get; private set; }

    public bool HasEnded => _state is State.Ended or State.PerhapsEnded;

    /// <summary>Places a verified frame. Returns null if it is to be dropped.</summary>
    /// <returns>
    /// Its offset in the original data, and how many of its first bytes to leave out. Those have already been reported
    /// as lost, on the word of a frame that did not verify, and delivering them too would shift every later offset.
    /// </returns>
    public (long DataOffset, int Overlap)? Accept(FoundFrame frame, FrameFields fields, ulong crc)
    {
        _wireOffset = frame.Start - frame.Skipped;
        long start = _verified.End + fields.DistanceFrom(_verified.End);
        if (_state is State.Open or State.PerhapsEnded && !fields.IsFirst && start >= _verified.End)
        {
            // If it follows the last verified frame, whatever lay between them held no data. But data can be crafted
            // to spell such a frame inside the planes of a real one, so one that cuts in must not pass in silence.
            UnknownLossIf(start == _verified.End && (fields.Link != (ushort)_verified.Crc || frame.CutsIn), LossCause.Foreign);
        }
        else if (IsRepeatedOrLate(frame, fields, crc))
        {
            Lose(LossCause.OutOfOrder, frame.Skipped == 0 ? 0 : null);
            return null;
        }
        else
        {
            BeginStream(afterStrayBytes: fields.IsFirst && frame.Skipped > 0);
            start = fields.Offset;
        }

        LoseGap(start - _expected, fields.Link);
        (long DataOffset, int Overlap) place = (Position - (_expected - start), (int)Math.Min(frame.DataLength, _expected - start));
        Advance(frame.DataLength - place.Overlap);
        _verified = (start + frame.DataLength, crc);
        _state = fields.IsLast ? State.Ended : State.Open;
        if (_history.Count == HistoryLength)
        {
            _history.Dequeue();
        }

        _history.Enqueue(crc);
        return place;
    }

    /// <summary>Places a frame that did not verify. Its fields are believed only where they fit what is known.</summary>
    public void Reject(FoundFrame frame, FrameFields guess)
    {
        _wireOffset = frame.Start - frame.Skipped;
        if (_state is State.NotStarted or State.Ended || (guess.IsWellFormed && guess.IsFirst))
        {
            BeginStream(afterStrayBytes: false);
        }

        long ahead = guess.DistanceFrom(_expected);

        // The bytes skipped can have held at most 4/7 as much data.
        bool fits = guess.IsWellFormed && ahead >= 0 && ahead * 7 <= frame.Skipped * 4;
        LoseGap(fits ? ahead : 0, guess.Link);
        _wireOffset = frame.Start;
        Lose(LossCause.Corrupt, frame.DataLength > 0 ? frame.DataLength : null);
        _state = fits && guess.IsLast ? State.PerhapsEnded : State.Open;
    }

    /// <summary>Notes that no more frames will come.</summary>
    /// <param name="wireOffset">The end of the last frame.</param>
    /// <param name="skipped">The bytes after it.</param>
    public void Finish(long wireOffset, long skipped)
    {
        _wireOffset = wireOffset + (HasEnded ? 0 : skipped);
        UnknownLossIf(!HasEnded || skipped > 0, HasEnded ? LossCause.Stray : _wireOffset == 0 ? LossCause.Empty : LossCause.NoEnd);
    }

    private bool IsRepeatedOrLate(FoundFrame frame, FrameFields fields, ulong crc)
    {
        // After an end marker, bytes that made no frame were most likely the start of the next stream, which may be a copy.
        if (_state == State.NotStarted || (HasEnded && (frame.Skipped > 0 || fields.IsFirst)))
        {
            return false;
        }

        long start = _expected + fields.DistanceFrom(_expected);
        bool inGap = start >= _gap.Start && start < _gap.End && start + frame.DataLength <= _gap.End;
        return fields.IsFirst
            ? frame.Skipped == 0 && (crc == _verified.Crc || (inGap && (ushort)crc == _gap.Link))
            : inGap || _history.Contains(crc);
    }

    private void BeginStream(bool afterStrayBytes)
    {
        UnknownLossIf(_state == State.Open || afterStrayBytes, _state == State.Open ? LossCause.NoEnd : LossCause.Stray);
        (_expected, _verified, _gap) = (0, default, default);
        _history.Clear();
    }

    private void LoseGap(long length, ushort nextLink)
    {
        if (length > 0)
        {
            _gap = (_expected, _expected + length, nextLink);
            Lose(LossCause.Missing, length);
        }
    }

    private void UnknownLossIf(bool lost, LossCause cause)
    {
        if (lost)
        {
            Lose(cause, length: null);
        }
    }

    private void Lose(LossCause cause, long? length)
    {
        losses.Enqueue(new Loss(cause, new HammingDamage(Position, length), _wireOffset));
        Advance(length ?? 0);
    }

    private void Advance(long length)
    {
        Position += length;
        _expected += length;
    }
}
