namespace HammingStream.Formats.Decoding;

/// <summary>
/// The data and the reports that are waiting to go to the caller, in order. Bytes that are queued must stay where they
/// are until it has been drained.
/// </summary>
/// <param name="events">Raises the reports.</param>
/// <param name="skipsLosses">Whether the position moves on past data that is reported as lost.</param>
/// <param name="start">The offset in the data of the first byte.</param>
internal sealed class DeliveryQueue(DecoderEvents events, bool skipsLosses, long start)
{
    /// <summary>How much more than the input it skipped Salvage may fill with zeros, in all.</summary>
    private const long MostInvented = 1L << 30;

    private readonly Queue<Step> _steps = new();

    // What is left of the step that is being delivered.
    private ReadOnlyMemory<byte> _bytes;
    private long _zeros;

    private long _lastLossWireOffset;
    private long _invented;

    private enum StepKind
    {
        Bytes,
        Zeros,

        /// <summary>Ends the caller's read, so that a handler finds everything before the damage delivered.</summary>
        Pause,

        /// <summary>Raises the event, and goes on.</summary>
        Report,

        /// <summary>Raises the event, and fails.</summary>
        Stop,
    }

    /// <summary>Why nothing more can be delivered.</summary>
    public Exception? Failure { get; set; }

    public bool IsEmpty => PendingBytes == 0 && _steps.Count == 0 && Failure is null;

    /// <summary>Roughly how many bytes are waiting.</summary>
    public long PendingBytes => _bytes.Length + _zeros;

    /// <summary>The offset in the data of the next byte to be delivered, unless a loss comes first.</summary>
    public long Position { get; private set; } = start;

    /// <summary>Moves on to a later position. Returns false if a report or a failure is in the way.</summary>
    public bool TrySkipTo(long position)
    {
        if (_steps.Count > 0 || _zeros > 0 || Failure is not null)
        {
            return false;
        }

        _bytes = _bytes[(int)Math.Min(_bytes.Length, position - Position)..];
        Position = position;
        return true;
    }

    /// <summary>Drops all that is waiting, a failure included.</summary>
    public void Restart(long position)
    {
        _steps.Clear();
        _bytes = default;
        _zeros = 0;
        Position = position;
        Failure = null;
    }

    public void AddBytes(long offset, ReadOnlyMemory<byte> bytes)
    {
        // Clean input never needs the queue.
        if (IsEmpty)
        {
            _bytes = bytes;
            Position = offset;
        }
        else
        {
            _steps.Enqueue(new Step(StepKind.Bytes, offset, Bytes: bytes));
        }
    }

    public void AddZeros(long offset, long length) => _steps.Enqueue(new Step(StepKind.Zeros, offset, length));

    public void AddLoss(Loss loss, bool stops)
    {
        _lastLossWireOffset = loss.Site.WireOffset;
        _steps.Enqueue(new Step(StepKind.Pause));
        _steps.Enqueue(new Step(stops ? StepKind.Stop : StepKind.Report, Loss: loss));
    }

    /// <summary>Delivers what it can. Returns null once nothing is left.</summary>
    public TranscodeStatus? Drain(ref Span<byte> destination)
    {
        while (Failure is null)
        {
            if (!TryWriteCurrent(ref destination))
            {
                return TranscodeStatus.OutputFull;
            }

            if (_steps.Count == 0)
            {
                return null;
            }

            Step step = _steps.Dequeue();
            if (step.Kind == StepKind.Pause)
            {
                return TranscodeStatus.Break;
            }

            Begin(step);
        }

        return TranscodeStatus.Invalid;
    }

    private void Begin(Step step)
    {
        switch (step.Kind)
        {
            case StepKind.Bytes:
                _bytes = step.Bytes;
                Position = step.Offset;
                break;
            case StepKind.Zeros:
                BeginZeros(step.Offset, step.Length);
                break;
            default:
                events.Report(step.Loss.Damage);
                Failure = step.Kind == StepKind.Stop ? step.Loss.ToException() : null;
                if (skipsLosses && step.Loss.Length is { } lost)
                {
                    Position = Math.Max(Position, step.Loss.Offset + lost);
                }

                break;
        }
    }

    private void BeginZeros(long offset, long length)
    {
        _invented += length;
        if (_invented > MostInvented + events.DiscardedBytes)
        {
            Failure = HammingDamage.ToException(
                $"Salvage would have to invent {length} bytes at data offset {offset}, "
                + "over 1 GiB more than the input it skipped. Use HammingDamageHandling.Skip.",
                new HammingDamage(offset, length)
                {
                    Kind = HammingDamageKind.TooLargeToSalvage,
                    EncodedByteOffset = _lastLossWireOffset,
                });
        }
        else
        {
            _zeros = length;
            Position = offset;
        }
    }

    private bool TryWriteCurrent(ref Span<byte> destination)
    {
        int count = (int)Math.Min(PendingBytes, destination.Length);
        if (_zeros > 0)
        {
            destination[..count].Clear();
            _zeros -= count;
        }
        else if (count > 0)
        {
            _bytes.Span[..count].CopyTo(destination);
            _bytes = count < _bytes.Length ? _bytes[count..] : default;
        }

        Position += count;
        destination = destination[count..];
        return PendingBytes == 0;
    }

    private readonly record struct Step(
        StepKind Kind, long Offset = 0, long Length = 0, ReadOnlyMemory<byte> Bytes = default, Loss Loss = default);
}
