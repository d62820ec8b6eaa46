using HammingStream.Formats.Framing.Reading;
using HammingStream.Formats.Sequencing;

namespace HammingStream.Formats.Decoding;

/// <summary>Decides which data and which reports go to the caller, under the damage policy and after a seek.</summary>
/// <param name="events">Raises the reports.</param>
/// <param name="onDamage">The damage policy.</param>
/// <param name="start">Where the data begins.</param>
/// <param name="looksLikeTextMode">Says whether a transfer in text mode explains the damage so far.</param>
internal sealed class Delivery(
    DecoderEvents events, HammingDamageHandling onDamage, StartingPoint start, Func<bool> looksLikeTextMode)
{
    private readonly DeliveryQueue _queue = new(
        events, skipsLosses: onDamage == HammingDamageHandling.Skip, Math.Max(start.Target, start.Point.DataOffset));

    // Where the last seek went. What comes before is neither delivered nor reported. Only a seek moves it.
    private long _target = start.Target;

    // Where the next loss would begin. It goes back if data that was reported as lost comes after all.
    private long _accountedEnd = start.Point.DataOffset;

    // Where the bytes that have been queued end, Salvage's included. Those cannot be taken back.
    private long _queuedEnd = start.Point.DataOffset;

    private long _lastReportOffset;

    /// <inheritdoc cref="DeliveryQueue.Failure"/>
    public Exception? Failure => _queue.Failure;

    public bool IsEmpty => _queue.IsEmpty;

    /// <inheritdoc cref="DeliveryQueue.PendingBytes"/>
    public long PendingBytes => _queue.PendingBytes;

    /// <inheritdoc cref="DeliveryQueue.Position"/>
    public long Position => _queue.Position;

    private long FirstWanted => Math.Max(_target, _queuedEnd);

    private bool Throws => onDamage == HammingDamageHandling.Throw;

    private bool Salvages => onDamage == HammingDamageHandling.Salvage;

    /// <summary>Whether data that reaches to <paramref name="end"/> lies wholly before where a seek went.</summary>
    public bool IsBeforeTarget(long end) => _target > 0 && end <= _target;

    /// <summary>
    /// Passes over the data up to <paramref name="position"/>. Returns false if a report or a failure is in the way.
    /// </summary>
    public bool TrySkipTo(long position)
    {
        if (position == Position)
        {
            return true;
        }

        if (!_queue.TrySkipTo(position))
        {
            return false;
        }

        _target = position;
        return true;
    }

    /// <summary>Drops all that is waiting, a failure included, and goes on from <paramref name="position"/>.</summary>
    public void Restart(long position)
    {
        _queue.Restart(position);
        _target = position;
        _accountedEnd = position;
        _queuedEnd = position;
        _lastReportOffset = 0;
    }

    /// <summary>Passes over data that lies before where a seek went.</summary>
    public void AdvanceTo(long end) => _accountedEnd = Math.Max(_accountedEnd, end);

    /// <summary>Queues verified data. What Salvage has already filled in is left out, so that later offsets hold.</summary>
    public void Send(long offset, ReadOnlyMemory<byte> data)
    {
        QueueBytes(offset, data);
        _accountedEnd = Math.Max(_accountedEnd, offset + data.Length);
    }

    /// <summary>Queues other bytes in place of the verified data that reaches to <paramref name="end"/>.</summary>
    public void SendInstead(long end, ReadOnlyMemory<byte> bytes)
    {
        _queue.AddBytes(_accountedEnd, bytes);
        _accountedEnd = end;
    }

    /// <summary>Reports the data from the last that was accounted for up to <paramref name="end"/> as lost.</summary>
    public void Lose(HammingDamageKind cause, long end, LossSite site)
    {
        _accountedEnd = Math.Max(_accountedEnd, Math.Min(end, _target));
        if (end > _accountedEnd)
        {
            QueueLoss(cause, end - _accountedEnd, site, stops: Throws);
            _accountedEnd = end;
        }
    }

    /// <summary>Reports damage that moves no offset.</summary>
    /// <remarks>A loss of unknown length casts doubt on all that follows, so not even a seek passes over it.</remarks>
    public void Notify(HammingDamageKind cause, long? length, LossSite site)
    {
        if (length is null || !IsBeforeTarget(_accountedEnd))
        {
            QueueLoss(cause, length, site, stops: Throws);
        }
    }

    /// <summary>Reports damage that more input could undo, so it fails in no mode.</summary>
    public Loss Warn(HammingDamageKind cause, long? length, LossSite site) =>
        QueueLoss(cause, length, site, stops: false);

    /// <summary>Reports damage of unknown length, and fails in every mode.</summary>
    public void Stop(HammingDamageKind cause, LossSite site) => QueueLoss(cause, length: null, site, stops: true);

    /// <summary>Fails on a frame that is not damaged, but cannot be read. Nothing may be waiting.</summary>
    public void Refuse(HammingDamageKind kind, Frame frame) => _queue.Failure = Refusal.Of(kind, frame, Position);

    /// <summary>Takes back what was reported as lost from <paramref name="offset"/> on, because it has come after all.</summary>
    public void Retract(long offset, LossSite site)
    {
        long resumeAt = Math.Max(offset, FirstWanted);
        if (_accountedEnd > resumeAt)
        {
            _accountedEnd = resumeAt;
            Notify(HammingDamageKind.OutOfOrder, length: null, site);
        }
    }

    public void FillWithZeros(long end)
    {
        if (Salvages && end > FirstWanted)
        {
            _queue.AddZeros(FirstWanted, end - FirstWanted);
            _queuedEnd = end;
        }
    }

    public void FillWithGuess(long offset, ReadOnlyMemory<byte> guess)
    {
        if (Salvages)
        {
            QueueBytes(offset, guess);
        }
    }

    /// <inheritdoc cref="DeliveryQueue.Drain"/>
    public TranscodeStatus? Drain(ref Span<byte> destination) => _queue.Drain(ref destination);

    private Loss QueueLoss(HammingDamageKind cause, long? length, LossSite site, bool stops)
    {
        bool fitsTextMode = cause is HammingDamageKind.Corrupt or HammingDamageKind.Missing
            or HammingDamageKind.BeyondParity or HammingDamageKind.Truncated or HammingDamageKind.StrayBytes;
        HammingDamageKind reportedCause = fitsTextMode && looksLikeTextMode() ? HammingDamageKind.TextModeTransfer : cause;
        var loss = new Loss(reportedCause, _accountedEnd, length, site);
        if (loss.Offset < _lastReportOffset)
        {
            // Reports never go back. After one was taken back, this says only that the offsets are uncertain.
            loss = loss with { Offset = _lastReportOffset, Length = null };
        }

        _lastReportOffset = loss.Offset;
        _queue.AddLoss(loss, stops);
        return loss;
    }

    private void QueueBytes(long offset, ReadOnlyMemory<byte> bytes)
    {
        int unwanted = (int)Math.Clamp(FirstWanted - offset, 0, bytes.Length);
        if (unwanted < bytes.Length)
        {
            _queue.AddBytes(offset + unwanted, bytes[unwanted..]);
            _queuedEnd = offset + bytes.Length;
        }
    }
}
