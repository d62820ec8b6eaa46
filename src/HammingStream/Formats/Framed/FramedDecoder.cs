using HammingStream.Formats.Framed.Finding;
using HammingStream.Formats.Framed.Frames;
using HammingStream.Formats.Framed.Reading;
using HammingStream.Formats.Framed.Sequencing;

namespace HammingStream.Formats.Framed;

/// <summary>Decodes the Framed format incrementally: delivers the frames that verify, and applies the damage policy between them.</summary>
internal sealed class FramedDecoder : Transcoder
{
    /// <summary>How much more than the input it skipped Salvage may fill with zeros, in all.</summary>
    private const long MostInvented = 1L << 30;

    private readonly FramedSettings _options;
    private readonly FrameReader _reader;
    private readonly FrameInput _input;
    private readonly FrameSequence _sequence;

    // What is left to do for the last frame found, in this order.
    private readonly Queue<Loss> _losses = new();
    private long _zeros;
    private (long WireOffset, long DataOffset)? _accepted;
    private (int Start, int End) _undelivered;

    private bool _pausedForLoss;
    private bool _finished;
    private long _invented;
    private int _lastWireLength = FrameLayout.MinWireLength;

    public FramedDecoder(FramedSettings options, DecoderEvents events)
    {
        _options = options;
        Events = events;
        _reader = new FrameReader(events);
        _input = new FrameInput(_reader, stopAtEnd: options.StopAtEndMarker);
        _sequence = new FrameSequence(_losses);
    }

    public override DecoderEvents Events { get; }

    // Reads that end where frames end let each frame be decoded in place.
    public override int SuggestInputSize(int outputLength) => _input.Missing > Delimiter.Length
        ? _input.Missing
        : _lastWireLength * Math.Max(1, Batch(2L * outputLength) / _lastWireLength);

    public override int SuggestOutputSize(int inputLength, InputState input) =>
        Batch(_zeros + _undelivered.End - _undelivered.Start + (inputLength < _input.Missing ? 0 : _input.Pending + inputLength));

    public override void Dispose()
    {
        _reader.Dispose();
        _input.Dispose();
        base.Dispose();
    }

    protected override TranscodeStatus Run(ref ReadOnlySpan<byte> source, ref Span<byte> destination, InputState input)
    {
        while (Error is null)
        {
            if (_zeros == 0 && _losses.Count > 0)
            {
                // A handler must find everything before the damage already delivered.
                _pausedForLoss = !_pausedForLoss;
                if (_pausedForLoss)
                {
                    return TranscodeStatus.Break;
                }

                Handle(_losses.Dequeue());
            }
            else if (_zeros > 0 || _undelivered.Start < _undelivered.End || _accepted is not null)
            {
                if (!Deliver(ref destination))
                {
                    return TranscodeStatus.OutputFull;
                }
            }
            else if (_finished)
            {
                return TranscodeStatus.Done;
            }
            else if (!Advance(ref source, input))
            {
                return TranscodeStatus.NeedInput;
            }
        }

        return TranscodeStatus.Invalid;
    }

    /// <summary>Delivers the zeros that are due, or else the frame. Returns false if they did not fit.</summary>
    private bool Deliver(ref Span<byte> destination)
    {
        if (_zeros > 0)
        {
            int zeros = (int)Math.Min(_zeros, destination.Length);
            destination[..zeros].Clear();
            destination = destination[zeros..];
            return (_zeros -= zeros) == 0;
        }

        if (_accepted is var (wireOffset, dataOffset))
        {
            _reader.ReportCorrections(wireOffset, dataOffset);
            _accepted = null;
        }

        int count = Math.Min(_undelivered.End - _undelivered.Start, destination.Length);
        _reader.DataFrom(_undelivered.Start, _undelivered.Start + count).CopyTo(destination);
        destination = destination[count..];
        return (_undelivered.Start += count) == _undelivered.End;
    }

    /// <summary>Goes on to the next frame or the end. Returns false if that needs more input.</summary>
    private bool Advance(ref ReadOnlySpan<byte> source, InputState input)
    {
        if (_input.TryNext(ref source, input, out FoundFrame frame))
        {
            Place(frame);
            return true;
        }

        bool ended = input == InputState.Ended, patient = _options.OnDamage != HammingDamageHandling.Throw;
        long lastEnd = _input.Position - _input.Pending;
        if (UnframedInput.IsEvident(_input, ended, patient))
        {
            _losses.Enqueue(new Loss(LossCause.Unframed, new HammingDamage(0, null), 0));
        }
        else if (!patient && _input.Pending > 2L * FrameLayout.MaxWireLength)
        {
            _losses.Enqueue(new Loss(LossCause.Stray, new HammingDamage(_sequence.Position, null), lastEnd));
        }
        else if (ended)
        {
            Events.CountDiscarded(_input.Pending);
            _sequence.Finish(lastEnd, _input.Pending);
            _finished = true;
        }

        return _finished || _losses.Count > 0;
    }

    private void Place(FoundFrame frame)
    {
        FrameBody body = _reader.Body;
        _lastWireLength = FrameLayout.WireLength(frame.DataLength);
        Events.CountDiscarded(frame.Skipped);
        if (!frame.IsVerified)
        {
            _sequence.Reject(frame, body.Fields);
            _undelivered = (0, _options.OnDamage == HammingDamageHandling.Salvage ? frame.DataLength : 0);
        }
        else if (body.Fields.IsNewer)
        {
            Fail($"The frame at byte {frame.Start} is in version {body.Fields.Version} of the Framed format, which is newer than this library reads. Update HammingStream.");
        }
        else if (_sequence.Accept(frame, body.Fields, body.Crc) is var (dataOffset, overlap))
        {
            (_accepted, _undelivered) = ((frame.Start, dataOffset), (overlap, frame.DataLength));
        }

        _finished = _sequence.HasEnded && _options.StopAtEndMarker;
    }

    private void Handle(Loss loss)
    {
        Events.Report(loss.Damage);
        if (_options.OnDamage == HammingDamageHandling.Throw || loss.Cause == LossCause.Unframed)
        {
            Fail(loss.Message);
        }
        else if (_options.OnDamage == HammingDamageHandling.Salvage && loss.Cause == LossCause.Missing)
        {
            _zeros = loss.Damage.Length!.Value;
            if ((_invented += _zeros) > MostInvented + Events.DiscardedBytes)
            {
                Fail($"Salvage would have to invent {_zeros} bytes at data offset {loss.Damage.DecodedByteOffset}, over 1 GiB more than the input it skipped. Use HammingDamageHandling.Skip.");
            }
        }
    }
}
