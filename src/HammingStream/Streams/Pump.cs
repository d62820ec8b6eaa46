using HammingStream.Formats;

namespace HammingStream.Streams;

/// <summary>
/// One direction of a stream. It admits one call at a time, and keeps its pooled buffers until a call that is running
/// when it is closed has finished, since the inner stream may still be using them.
/// </summary>
internal abstract class Pump(Transcoder transcoder)
{
    private const int Busy = 1;
    private const int Closed = 2;

    private int _state;
    private Exception? _fault;

    /// <summary>Why this direction has failed for good, if it has.</summary>
    public Exception? Fault => Volatile.Read(ref _fault);

    public bool IsBusy => (Volatile.Read(ref _state) & Busy) != 0;

    protected bool IsClosed => (Volatile.Read(ref _state) & Closed) != 0;

    protected Transcoder Transcoder => transcoder;

    /// <summary>Marks this direction as failed, so that its output is never given a proper end.</summary>
    public void Abandon(Exception reason) => Interlocked.CompareExchange(ref _fault, reason, null);

    /// <summary>Fails and closes this direction at once, without I/O and without throwing.</summary>
    public void Abort(Exception reason)
    {
        Abandon(reason);
        try
        {
            Completed.Observe(CloseAsync(sync: true));
        }
        catch (Exception)
        {
            // The caller is dealing with a failure already, and a second would only hide it.
        }
    }

    /// <summary>Closes this direction. It can be repeated.</summary>
    public ValueTask CloseAsync(bool sync)
    {
        int state = Interlocked.Or(ref _state, Closed);
        if (state == Busy)
        {
            Interrupt();
        }

        return state == 0 ? ReleaseAsync(sync, interrupted: false) : default;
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
