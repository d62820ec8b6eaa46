using HammingStream.Formats;
using HammingStream.Formats.Decoding;

namespace HammingStream.Indexing.Seeking;

/// <summary>
/// A decoder of frames that can seek. A seek starts a new decoder at a point before its target, or reads single rows if
/// the target's group is known. Nothing is read out of order until the first seek or request for the length.
/// </summary>
internal sealed class SeekingDecoder(DecoderSettings settings, DecoderEvents events)
    : Transcoder, ISeekableDecoder, IToleratesHoles
{
    // While there is a row reader, the decoder is idle.
    private FrameDecoder _decoder = new(settings, events, new DataOutput());
    private RowReader? _rows;

    private IRandomInput? _input;
    private SeekIndex? _index;
    private SeekPlan _plan;
    private Exception? _refusal;
    private bool _hasReportedUnknownLoss;

    public override DecoderEvents Events => events;

    public override bool IsMakingProgress => _rows is not null || _decoder.IsMakingProgress;

    public long Position => _rows?.Position ?? _decoder.Position;

    public override int SuggestInputSize(int outputLength) =>
        _rows?.SuggestedInputSize ?? _decoder.SuggestInputSize(outputLength);

    public override int SuggestOutputSize(int inputLength, InputState input) => _decoder.SuggestOutputSize(inputLength, input);

    public void NoteUnreadable(int length, IOException error)
    {
        if (_rows is null)
        {
            _decoder.NoteUnreadable(length, error);
        }
        else
        {
            _rows.NoteUnreadable(length, error);
        }
    }

    public long MaxPosition(long inputLength) => long.MaxValue;

    public DataEnd FindEnd(IRandomInput input) => IndexOf(input).End;

    public void MoveTo(long position, IRandomInput input)
    {
        _input = input;
        Loss? unknownLoss = UnknownLossBefore(position, input);
        Exception? refusal = null;
        if (unknownLoss is { } loss && settings.Throws)
        {
            refusal = RefusalAfter(loss);
        }
        else if (unknownLoss is { } tolerated)
        {
            ReportOnce(tolerated);
        }

        if (_refusal is null && refusal is null && TryMoveNearby(position))
        {
            return;
        }

        _plan = position == 0 && _index is null ? default : IndexOf(input).PlanFor(position);
        _refusal = refusal;
        StartDecoder(_plan.Start);
        if (_plan.AfterGroup is { } afterGroup)
        {
            _rows = new RowReader(afterGroup, position, events);
            input.MoveTo(_rows.WireOffset);
        }
    }

    public override void Dispose()
    {
        _rows?.Dispose();
        _decoder.Dispose();
        base.Dispose();
    }

    protected override TranscodeStatus Run(ref ReadOnlySpan<byte> source, ref Span<byte> destination, InputState input)
    {
        if (_refusal is not null)
        {
            return Fail(_refusal);
        }

        if (_rows is not null)
        {
            return ReadRows(_rows, ref source, ref destination, input);
        }

        return RunThrough(_decoder, ref source, ref destination, input);
    }

    /// <summary>Throw promises exact data, so it does not hand out any whose offset is a guess.</summary>
    private static InvalidDataException RefusalAfter(Loss loss) => HammingDamage.ToException(
        $"An unknown amount of data is lost at offset {loss.Offset}, so later offsets are uncertain. {loss.Message}",
        loss.Damage with { Kind = HammingDamageKind.UncertainOffset });

    private TranscodeStatus ReadRows(RowReader rows, ref ReadOnlySpan<byte> source, ref Span<byte> destination, InputState input)
    {
        ReadOnlySpan<byte> unread = source;
        RowReadStatus status = rows.Read(ref unread, ref destination, input);
        if (status is RowReadStatus.NeedInput or RowReadStatus.OutputFull)
        {
            source = unread;
            return status == RowReadStatus.NeedInput ? TranscodeStatus.NeedInput : TranscodeStatus.OutputFull;
        }

        // The move discards the input at hand, so none of it counts as consumed.
        StartDecoder(status == RowReadStatus.EndOfData
            ? new StartingPoint(_plan.AfterGroup!.Value)
            : _plan.Start with { Target = rows.Position });
        return TranscodeStatus.NeedInput;
    }

    private bool TryMoveNearby(long position)
    {
        if (_rows is not null)
        {
            return position == Position || _rows.TryMoveTo(position);
        }

        bool isJustAhead = position - Position is >= 0 and <= SeekIndexBuilder.LeastPointSpacing;
        return (position == Position && _decoder.TrySkipTo(position))
            || (position > 0 && _decoder.TryMoveWithinGroup(position))
            || (isJustAhead && _decoder.TrySkipTo(position));
    }

    /// <summary>The loss that a move to this position would pass. Going to the start, or nowhere, needs no index.</summary>
    private Loss? UnknownLossBefore(long position, IRandomInput input)
    {
        bool staysPut = position == Position && _refusal is null;
        Loss? first = position == 0 || staysPut ? null : IndexOf(input).FirstUnknownLoss;
        return first?.Offset <= position ? first : null;
    }

    /// <summary>Skip and Salvage do hand out such data, so the first seek to it says why it is in doubt.</summary>
    private void ReportOnce(Loss loss)
    {
        if (!_hasReportedUnknownLoss)
        {
            _hasReportedUnknownLoss = true;
            events.Report(loss.Damage);
        }
    }

    private SeekIndex IndexOf(IRandomInput input)
    {
        if (_index?.InputLength != input.Length)
        {
            _index = SeekIndexBuilder.Build(input, settings);
        }

        return _index;
    }

    private void StartDecoder(StartingPoint start)
    {
        _input!.MoveTo(start.Point.WireOffset);
        _rows?.Dispose();
        _rows = null;
        _decoder.Dispose();
        _decoder = new FrameDecoder(settings, events, new DataOutput(), start);
    }
}
