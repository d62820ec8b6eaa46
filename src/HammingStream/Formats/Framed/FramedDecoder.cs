using HammingStream.Formats.Framed.Finding;
using HammingStream.Formats.Framed.Frames;
using HammingStream.Formats.Framed.Reading;
using HammingStream.Formats.Framed.Sequencing;

namespace HammingStream.Formats.Framed;

/// <summary>
/// Decodes the Framed format incrementally. It finds a frame, places it on the timeline, delivers what that reports,
/// and then delivers the frame.
/// </summary>
internal sealed class FramedDecoder : Transcoder, IToleratesHoles
{
    private readonly FramedSettings _settings;
    private readonly FrameInput _input;
    private readonly Delivery _delivery;
    private readonly Timeline _timeline;
    private readonly Ending _ending;
    private readonly ByteQueue _cleanFrame = new();

    // A verified frame waits here until the losses before it have been reported.
    private PlacedFrame? _placed;
    private int _lastWireLength = FrameLayout.MinWireLength;

    public FramedDecoder(FramedSettings settings, DecoderEvents events)
    {
        _settings = settings;
        Events = events;
        _input = new FrameInput(events, neverReadAhead: settings.StopAtEndMarker);
        _delivery = new Delivery(events, settings.OnDamage);
        _timeline = new Timeline(_delivery, _input.Unreadable, settings);
        _ending = new Ending(_input, _timeline, _delivery, events, settings);
    }

    public override DecoderEvents Events { get; }

    public override bool IsMakingProgress => _input.IsInsideFrame;

    // Reads that end where frames end let each frame be decoded in place.
    public override int SuggestInputSize(int outputLength)
    {
        if (_input.Missing > Delimiter.Length)
        {
            return _input.Missing;
        }

        // A caller who is only waiting may wait long, and should not hold a frame's worth of buffer meanwhile.
        return outputLength == 0 ? Delimiter.Length : _lastWireLength * Math.Max(1, Batch(2L * outputLength) / _lastWireLength);
    }

    public override int SuggestOutputSize(int inputLength, InputState input) =>
        Batch(_delivery.PendingBytes + (inputLength < _input.Missing ? 0 : _input.Pending + inputLength));

    public void NoteUnreadable(int length, IOException error)
    {
        _input.Unreadable.Add(_input.Position, length, error);
        Events.Report(new HammingUnreadableRange(_input.Position, length, error));
    }

    public override void Dispose()
    {
        _input.Dispose();
        _timeline.Release();
        _cleanFrame.Release();
        base.Dispose();
    }

    protected override TranscodeStatus Run(ref ReadOnlySpan<byte> source, ref Span<byte> destination, InputState input)
    {
        while (true)
        {
            if (_delivery.Drain(ref destination) is { } status)
            {
                return status == TranscodeStatus.Invalid ? Fail(_delivery.Failure!) : status;
            }

            if (_placed is { } placed)
            {
                _placed = null;
                Deliver(placed);
            }
            else if (_settings.StopAtEndMarker && _timeline.HasEnded)
            {
                return TranscodeStatus.Done;
            }
            else if (_input.TryNext(ref source, input, out FoundFrame frame))
            {
                Take(frame);
            }
            else if (Wait(input) is { } outcome)
            {
                return outcome;
            }
        }
    }

    private void Take(in FoundFrame frame)
    {
        _lastWireLength = frame.Run.WireLength;
        _ending.Withdraw();
        Events.CountDiscarded(frame.Before.Length + frame.Run.ExtraBytes);

        FrameBody body = _input.Reader.Body;
        if (!frame.IsVerified)
        {
            _timeline.Hold(frame, body);
            if (_settings.OnDamage == HammingDamageHandling.Throw)
            {
                _timeline.ReportHeldFrames();
            }
        }
        else if (body.Fields.IsNewer)
        {
            _delivery.Refuse(
                $"The frame at byte {frame.Run.Start} is in version {body.Fields.Version} of the Framed format, "
                + "which is newer than this library reads. Update HammingStream.");
        }
        else if (_timeline.Place(frame, body) is { } dataOffset)
        {
            _placed = new PlacedFrame(dataOffset, frame.DataLength);
        }
        else
        {
            Events.CountDiscarded(frame.Run.Length - frame.Run.ExtraBytes);
        }
    }

    private void Deliver(PlacedFrame frame)
    {
        FrameAudit audit = _input.Audit;
        if (!audit.IsClean)
        {
            new FaultReport(audit.Faults, frame.DataOffset, FrameFields.Length, frame.DataLength).Send(audit.Flips, Events);
        }

        if (_settings.CopiesFrames)
        {
            FrameLayout.Write(_input.Reader.Body, _cleanFrame.Reset(_lastWireLength));
            _delivery.SendInstead(frame.DataOffset + frame.DataLength, _cleanFrame.Memory);
        }
        else
        {
            _delivery.Send(frame.DataOffset, _input.Reader.Data(frame.DataLength));
        }
    }

    /// <summary>All the input is consumed. Returns what to tell the caller, or null if there is something to deliver first.</summary>
    private TranscodeStatus? Wait(InputState input)
    {
        if (input == InputState.Ended)
        {
            _ending.Conclude();
        }
        else
        {
            _ending.CheckSearch();
        }

        if (input == InputState.Paused)
        {
            _timeline.ReportHeldFrames();
        }

        if (!_delivery.IsEmpty)
        {
            return null;
        }

        if (input == InputState.Paused)
        {
            _input.Trim();
            _timeline.Trim();
        }

        if (input != InputState.Ended)
        {
            return TranscodeStatus.NeedInput;
        }

        return _ending.Error is { } error ? Fail(error) : TranscodeStatus.Done;
    }

    private readonly record struct PlacedFrame(long DataOffset, int DataLength);
}
