using HammingStream.Formats;

namespace HammingStream.Streams;

/// <summary>
/// One direction of a stream. It admits one call at a time, and keeps its pooled buffers until a call that is running
/// at disposal has finished, since the inner stream may still be using them.
/// </summary>
internal abstract class Pump(Transcoder transcoder)
{
    private const int Busy = 1;
    private const int Closed = 2;

    private int _state;

    protected Transcoder Transcoder => transcoder;

    /// <summary>Closes this direction. Call it once.</summary>
    public ValueTask CloseAsync(bool sync)
    {
        if (Interlocked.Or(ref _state, Closed) == 0)
        {
            return ReleaseAsync(sync, interrupted: false);
        }

        Interrupt();
        return default;
    }

    protected void Enter()
    {
        int state = Interlocked.CompareExchange(ref _state, Busy, 0);
        if (state != 0)
        {
            ObjectDisposedException.ThrowIf((state & Closed) != 0, typeof(Stream));
            throw new InvalidOperationException("Another call on this stream is still running. Wait for it before starting the next.");
        }
    }

    protected void Exit()
    {
        if (Interlocked.CompareExchange(ref _state, 0, Busy) != Busy)
        {
            Completed.Observe(ReleaseAsync(sync: true, interrupted: true));
        }
    }

    /// <summary>Asks the running call to stop.</summary>
    protected abstract void Interrupt();

    /// <summary>Runs once, when the pump is closed and no call is running.</summary>
    /// <param name="sync">Whether to use blocking I/O.</param>
    /// <param name="interrupted">Whether a call was running when the pump was closed.</param>
    protected abstract ValueTask ReleaseAsync(bool sync, bool interrupted);
}
