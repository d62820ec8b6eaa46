using System.Runtime.ExceptionServices;

namespace HammingStream.Formats;

/// <summary>
/// A decoder's subscribers and counters. An exception from a handler is kept, not thrown, so the decoder always finishes
/// its step; the stream throws it once every byte is safe.
/// </summary>
/// <param name="sender">The stream that handlers see as the sender, if there is one.</param>
internal sealed class DecoderEvents(object? sender)
{
    private ExceptionDispatchInfo? _handlerException;
    private HammingDamage? _reportedAhead;
    private HammingDamage? _lastReported;
    private long _correctedBits;
    private long _discardedBytes;
    private long _restoredBytes;
    private double _parityUsed;

    public event EventHandler<HammingCorrection>? BitCorrected;

    public event EventHandler<HammingDamage>? DamageDetected;

    public event EventHandler<HammingUnreadableRange>? UnreadableInputDetected;

    public long CorrectedBits => Volatile.Read(ref _correctedBits);

    public long DiscardedBytes => Volatile.Read(ref _discardedBytes);

    public long RestoredBytes => Volatile.Read(ref _restoredBytes);

    public double ParityUsed => Volatile.Read(ref _parityUsed);

    public bool WantsCorrections => BitCorrected is not null;

    public void CountCorrections(long count) => Volatile.Write(ref _correctedBits, _correctedBits + count);

    public void CountDiscarded(long count) => Volatile.Write(ref _discardedBytes, _discardedBytes + count);

    public void CountRestored(long count) => Volatile.Write(ref _restoredBytes, _restoredBytes + count);

    public void NoteParityUsed(double share) => Volatile.Write(ref _parityUsed, Math.Max(_parityUsed, share));

    public void Report(HammingUnreadableRange range) => Raise(UnreadableInputDetected, range);

    public void Report(HammingDamage damage)
    {
        // A read that leaves bytes out always says so, even if a seek has said so before.
        if (damage.Length > 0 || damage != _reportedAhead)
        {
            _lastReported = damage;
            Raise(DamageDetected, damage);
        }
    }

    /// <summary>Reports damage unless the decoder has just done so. A mere lack of an end is not reported again.</summary>
    public void ReportAhead(HammingDamage damage)
    {
        if (damage != _lastReported && damage != _reportedAhead)
        {
            Report(damage);
        }

        _reportedAhead = damage;
    }

    public void Report(HammingCorrection correction)
    {
        CountCorrections(1);
        Raise(BitCorrected, correction);
    }

    /// <summary>Drops every subscriber.</summary>
    public void Mute()
    {
        BitCorrected = null;
        DamageDetected = null;
        UnreadableInputDetected = null;
    }

    /// <summary>The first exception a handler has thrown since the last call.</summary>
    public ExceptionDispatchInfo? TakeHandlerException()
    {
        ExceptionDispatchInfo? exception = _handlerException;
        _handlerException = null;
        return exception;
    }

    private void Raise<T>(EventHandler<T>? handler, T value)
    {
        try
        {
            handler?.Invoke(sender, value);
        }
        catch (Exception exception)
        {
            _handlerException ??= ExceptionDispatchInfo.Capture(exception);
        }
    }
}
