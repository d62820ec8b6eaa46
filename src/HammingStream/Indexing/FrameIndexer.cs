using HammingStream.Formats;
using HammingStream.Formats.Decoding;
using HammingStream.Formats.Framing;
using HammingStream.Formats.Framing.Finding;
using HammingStream.Formats.Framing.Reading;
using HammingStream.Formats.Sequencing;

namespace HammingStream.Indexing;

/// <summary>
/// Finds and places frames just as a decoder does, but keeps none of their content. Its caller reads the input into it,
/// and notes what it needs of each placement.
/// </summary>
internal sealed class FrameIndexer : IDisposable
{
    private const int SmallestRead = 32 * 1024;

    private readonly FrameScanner _scanner;
    private readonly ByteQueue _unread = new();
    private InputState _input;
    private bool _hasScannedAll = true;

    // While a group may get more rows: where the data of those that have come ends.
    private long? _rowsEnd;

    public FrameIndexer(SequencerSettings settings, SeekPoint start = default)
    {
        _scanner = new FrameScanner(start.WireOffset) { NeverReadsAhead = settings.StopAtEndMarker };
        Sequencer = new Sequencer(settings, _scanner.Verifier.Unreadable, start);
    }

    public Sequencer Sequencer { get; }

    /// <summary>The offset in the input of the next byte that it needs.</summary>
    public long Position => _scanner.Position + _unread.Length;

    /// <summary>Whether it has been told of the end of the input.</summary>
    public bool HasEnded => _input == InputState.Ended;

    /// <summary>Room for the input from <see cref="Position"/> on.</summary>
    public ArraySegment<byte> GetRoom()
    {
        int size = Math.Max(SmallestRead, _scanner.Missing + Delimiter.Length);
        return _unread.Reserve(size).Slice(0, size);
    }

    /// <summary>Takes what was read into the room. A count of 0 is the end.</summary>
    public void Commit(SectorRead read)
    {
        if (read.Error is { } error)
        {
            UnreadableInput unreadable = _scanner.Verifier.Unreadable;
            unreadable.ForgetBefore(Sequencer.EarliestReportable);
            unreadable.Add(Position, read.Count, error);
        }

        _unread.Commit(read.Count);
        _input = read.Count == 0 ? InputState.Ended : InputState.Continues;
        _hasScannedAll = false;
    }

    /// <summary>Returns false if it needs more input, or has placed all of it. The caller must release the frames.</summary>
    public bool TryTake(out Placement placement)
    {
        while (!Sequencer.TryTake(out placement))
        {
            if (_hasScannedAll)
            {
                return false;
            }

            Scan();
        }

        FollowOpenGroup(placement);
        return true;
    }

    /// <summary>Says where the data ends, once all of it has been placed.</summary>
    public DataEnd JudgeEnd(DecoderSettings settings) =>
        new InputEnd(_scanner, Sequencer, settings).ToDataEnd(_rowsEnd);

    public void Dispose()
    {
        Sequencer.Dispose();
        _scanner.Dispose();
        _unread.Release();
    }

    private void FollowOpenGroup(in Placement placement)
    {
        if (placement.Kind == PlacementKind.EndOfGroup)
        {
            _rowsEnd = null;
        }
        else if (placement is { Kind: PlacementKind.Group, Group: { IsOver: false } group }
            && (_rowsEnd is not null || !group.IsContinuation))
        {
            int rows = group.Rows.Max(copy => copy.Row) + 1;
            _rowsEnd = Math.Max(_rowsEnd ?? 0, placement.Offset + group.Group.Label.Shape.StartOf(rows));
        }
    }

    private void Scan()
    {
        ReadOnlySpan<byte> unread = _unread.Span;
        Frame? frame = _scanner.Next(ref unread, _input);
        _unread.Skip(_unread.Length - unread.Length);
        if (frame is null)
        {
            _hasScannedAll = true;
            Sequencer.Advance(new InputProgress(_scanner.Position, _input));
        }
        else
        {
            frame.ReleaseContent();
            Sequencer.Add(frame);
        }
    }
}
