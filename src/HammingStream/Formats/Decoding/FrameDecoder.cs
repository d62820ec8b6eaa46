using HammingStream.Formats.Archive.Decoding;
using HammingStream.Formats.Framing;
using HammingStream.Formats.Framing.Finding;
using HammingStream.Formats.Framing.Reading;
using HammingStream.Formats.Sequencing;
using HammingStream.Formats.Sequencing.Groups;

namespace HammingStream.Formats.Decoding;

/// <summary>
/// Decodes Framed and Archive data incrementally. The scanner finds frames, the sequencer says where they belong, and
/// this acts on each placement once the output of the one before has been delivered.
/// </summary>
internal sealed class FrameDecoder : Transcoder, IToleratesHoles
{
    private readonly DecoderSettings _settings;
    private readonly IDecoderOutput _output;
    private readonly FrameScanner _scanner;
    private readonly Sequencer _sequencer;
    private readonly Delivery _delivery;
    private readonly EndOfInputPolicy _endOfInput;

    // What the bytes that are being delivered belong to.
    private Frame? _frame;
    private GroupDelivery? _group;

    // The rows of the last group, which the next takes over.
    private Group? _lastRows;

    private int _lastFrameLength = FrameLayout.MinWireLength;
    private InputProgress _progress;
    private EarlyFrame _early;

    public FrameDecoder(DecoderSettings settings, DecoderEvents events, IDecoderOutput output, StartingPoint start = default)
    {
        _settings = settings;
        _output = output;
        Events = events;
        _scanner = new FrameScanner(start.Point.WireOffset)
        {
            NeverReadsAhead = settings.Sequencing.StopAtEndMarker,
            KeepsLog = settings.ReadsArchives,
        };
        _sequencer = new Sequencer(settings.Sequencing, _scanner.Verifier.Unreadable, start.Point, start.ConfirmedEnd);
        _delivery = new Delivery(events, settings.OnDamage, start, () => _scanner.LooksLikeTextMode);
        _endOfInput = new EndOfInputPolicy(_scanner, _sequencer, _delivery, events, settings);
    }

    public override DecoderEvents Events { get; }

    public override bool IsMakingProgress => _scanner.IsInsideFrame || (_sequencer.HoldsFrames && _scanner.Pending == 0);

    /// <inheritdoc cref="Delivery.Position"/>
    public long Position => _delivery.Position;

    private bool AwaitsRows => _group is { AwaitsRows: true };

    // The scanner counts the bytes of an early frame as stray until it has found that frame again.
    private bool EndsInStrayBytes =>
        _scanner.Position > _early.End && _scanner.Remainder is { Kind: GapKind.Stray, OpensWithHeader: false };

    // The rest of the last trailer must not be left for the input's next reader.
    private bool IsPastEndMarker => _sequencer.HasEnded && !AwaitsRows && _scanner.Position >= _early.End;

    // Reads that end where frames end let each frame be decoded in place.
    public override int SuggestInputSize(int outputLength)
    {
        if (_scanner.Missing > Delimiter.Length)
        {
            return _scanner.Missing;
        }

        // A caller who is only waiting may wait long, and should not hold a frame's worth of buffer meanwhile.
        long wanted = _sequencer.HoldsFrames ? MaxBatch : 2L * outputLength;
        return wanted == 0 ? Delimiter.Length : _lastFrameLength * Math.Max(1, Batch(wanted) / _lastFrameLength);
    }

    public override int SuggestOutputSize(int inputLength, InputState input)
    {
        if (_sequencer.HoldsFrames || _group is not null)
        {
            return MaxBatch;
        }

        long decodableBytes = inputLength < _scanner.Missing ? 0 : _scanner.Pending + inputLength;
        return Batch(_delivery.PendingBytes + decodableBytes);
    }

    /// <inheritdoc cref="Delivery.TrySkipTo"/>
    public bool TrySkipTo(long position) => _delivery.TrySkipTo(position);

    /// <summary>
    /// Moves within the group that it holds, which saves reading and rebuilding that again. Returns false if it cannot.
    /// </summary>
    public bool TryMoveWithinGroup(long position)
    {
        if (_group?.TryMoveTo(position) != true)
        {
            return false;
        }

        _delivery.Restart(position);
        _endOfInput.Withdraw();
        return true;
    }

    public void NoteUnreadable(int length, IOException error)
    {
        _scanner.Verifier.Unreadable.Add(_scanner.Position, length, error);
        Events.Report(new HammingUnreadableRange(_scanner.Position, length, error));
    }

    public override void Dispose()
    {
        ReleaseFrame();
        ReleaseGroup();
        _sequencer.Dispose();
        _scanner.Dispose();
        _output.Dispose();
        base.Dispose();
    }

    protected override TranscodeStatus Run(ref ReadOnlySpan<byte> source, ref Span<byte> destination, InputState input)
    {
        _scanner.Verifier.Auditor.ListsFlips = Events.WantsCorrections;
        while (true)
        {
            if (_delivery.Drain(ref destination) is { } status)
            {
                return status == TranscodeStatus.Invalid ? Fail(_delivery.Failure!) : status;
            }

            ReleaseFrame();
            if (_group?.TryAdvance() == true)
            {
                continue;
            }

            if (_sequencer.TryTake(out Placement placement))
            {
                Apply(placement);
            }
            else if (_settings.Sequencing.StopAtEndMarker && IsPastEndMarker)
            {
                return TranscodeStatus.Done;
            }
            else if (!TryScan(ref source, input) && Wait(input) is { } outcome)
            {
                return outcome;
            }
        }
    }

    /// <summary>
    /// Gives the sequencer the next frame, or else tells it how far the input has got. Returns false if the sequencer has
    /// learnt nothing new.
    /// </summary>
    private bool TryScan(ref ReadOnlySpan<byte> source, InputState input)
    {
        if (!source.IsEmpty)
        {
            ForgetWhatIsDelivered();
        }

        if (_scanner.Next(ref source, input) is { } frame)
        {
            TakeFinished(frame);
            return true;
        }

        if (input == InputState.Paused && _scanner.NextEarly() is { } early)
        {
            _early = new EarlyFrame(early);
            Take(early);
            return true;
        }

        var progress = new InputProgress(_scanner.Position, input, _sequencer.HoldsFrames && EndsInStrayBytes);
        if (progress == _progress)
        {
            return false;
        }

        _progress = progress;
        _sequencer.Advance(progress);
        return true;
    }

    private void TakeFinished(Frame frame)
    {
        if (!_early.Is(frame))
        {
            Take(frame);
            return;
        }

        _endOfInput.Withdraw();
        _early.ReportRest(frame, Events);
        _early = default;
        frame.Release();
    }

    private void Take(Frame frame)
    {
        _progress = default;
        _endOfInput.Withdraw();
        _lastFrameLength = frame.Extent.WireLength;
        if (frame.Label is not null && !_settings.ReadsArchives)
        {
            _delivery.Refuse(HammingDamageKind.ArchiveData, frame);
            frame.Release();
            return;
        }

        if (frame.Kind == FrameKind.Corrupt && _settings.OnDamage != HammingDamageHandling.Salvage)
        {
            // Only Salvage wants its guess.
            frame.ReleaseContent();
        }

        _sequencer.Add(frame);
    }

    private void Apply(in Placement placement)
    {
        _frame = placement.Frame;
        switch (placement.Kind)
        {
            case PlacementKind.Frame:
                ReleaseGroup();
                Deliver(placement.Frame!, placement.Offset);
                break;
            case PlacementKind.Group:
                AddRows(placement.Group!, placement.Offset, placement.Site);
                break;
            case PlacementKind.EndOfGroup:
                _group?.GiveUp();
                break;
            case PlacementKind.Repeat or PlacementKind.Intruder:
                placement.Group?.ReleaseRows();
                break;
            case PlacementKind.Discarded:
                Events.CountDiscarded(placement.Length ?? 0);
                break;
            case PlacementKind.Notice when AwaitsRows:
                ApplyDamage(placement);
                break;
            default:
                ReleaseGroup();
                ApplyDamage(placement);
                break;
        }
    }

    private void ApplyDamage(in Placement placement)
    {
        switch (placement.Kind)
        {
            case PlacementKind.Unsupported:
                _delivery.Refuse(placement.Cause, placement.Frame!);
                break;
            case PlacementKind.Lost:
                _delivery.Lose(placement.Cause, placement.Offset, placement.Site);
                break;
            case PlacementKind.Notice:
                _delivery.Notify(placement.Cause, placement.Length, placement.Site);
                break;
            case PlacementKind.Retraction:
                _delivery.Retract(placement.Offset, placement.Site);
                break;
            case PlacementKind.Blank:
                _delivery.FillWithZeros(placement.Offset);
                break;
            case PlacementKind.Guess when !placement.Frame!.Content.IsEmpty:
                _delivery.FillWithGuess(placement.Offset, placement.Frame.Data[..(int)(placement.Length ?? 0)]);
                break;
        }
    }

    private void Deliver(Frame frame, long offset)
    {
        if (!frame.Faults.IsClean && !_delivery.IsBeforeTarget(offset + frame.DataLength))
        {
            FaultReport.ForFrame(frame, offset).Send(Events);
        }

        _early.NoteDelivery(frame, offset);
        _output.Send(_delivery, offset, frame.Data, frame.Body);
    }

    private void AddRows(GroupPlacement placement, long offset, LossSite site)
    {
        if (!placement.IsContinuation)
        {
            ReleaseGroup();
            _lastRows = new Group(placement.Group.Label, _scanner, _scanner.Verifier, released: _lastRows);
            _group = new GroupDelivery(_lastRows, offset, _delivery, _output, Events);
        }

        if (_group is null)
        {
            // The group was delivered without these rows.
            placement.ReleaseRows();
        }
        else
        {
            _group.Add(placement, site);
        }
    }

    /// <summary>All the input is consumed. Returns what to tell the caller, or null if there is more to do first.</summary>
    private TranscodeStatus? Wait(InputState input)
    {
        if (input == InputState.Ended)
        {
            return Conclude();
        }

        if (!_sequencer.HoldsFrames && !AwaitsRows)
        {
            _endOfInput.CheckSearch();
        }

        if (!_delivery.IsEmpty)
        {
            return null;
        }

        if (input == InputState.Paused && !_sequencer.HoldsFrames)
        {
            ForgetWhatIsDelivered();
            _scanner.Trim();
        }

        return TranscodeStatus.NeedInput;
    }

    private TranscodeStatus? Conclude()
    {
        // The rows after the cut are still awaited, because the input may yet go on.
        if (AwaitsRows && !_settings.Throws && _group!.TryGiveUpEarlierRows())
        {
            return null;
        }

        _endOfInput.Conclude(AwaitsRows ? _group : null);
        if (!_delivery.IsEmpty)
        {
            return null;
        }

        return _endOfInput.Error is { } error ? Fail(error) : TranscodeStatus.Done;
    }

    /// <summary>Lets go of the last group, and of the input that no group can still have rows in.</summary>
    private void ForgetWhatIsDelivered()
    {
        if (AwaitsRows)
        {
            _scanner.Log?.ForgetBefore(_scanner.Position - WaitRules.WindowLength);
            return;
        }

        ReleaseGroup();
        bool isInArchive = _sequencer.HoldsFrames || _sequencer.IsInArchive;
        long longestUseful = isInArchive ? WaitRules.WindowLength : _settings.Sequencing.LongestOpening;
        _scanner.Log?.ForgetBefore(Math.Max(_sequencer.PlacedEnd, _scanner.Position - longestUseful));
        _scanner.Verifier.Unreadable.ForgetBefore(_sequencer.EarliestReportable);
    }

    private void ReleaseFrame()
    {
        _frame?.Release();
        _frame = null;
    }

    private void ReleaseGroup()
    {
        _group?.Release();
        _group = null;
    }
}
