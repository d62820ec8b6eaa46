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

    // Set from Stop until CloseAsync. Whoever leaves the state at Closed alone releases the pump.
    private const int Held = 4;

    // An interrupted call on a pipe ends at once, unless the pipe is over a stream that ignores cancellation.
    private static readonly TimeSpan LongestInterruption = TimeSpan.FromSeconds(1);

    private TaskCompletionSource<bool>? _interruptedCallEnded;
    private int _state;
    private volatile bool _interrupted;
    private Exception? _fault;

    /// <summary>Why this direction has failed for good, if it has.</summary>
    public Exception? Fault => Volatile.Read(ref _fault);

    public bool IsBusy => (Volatile.Read(ref _state) & Busy) != 0;

    public Transcoder Transcoder => transcoder;

    protected bool IsClosed => (Volatile.Read(ref _state) & Closed) != 0;

    /// <summary>Whether the pump works on a pipe that someone else will use after it.</summary>
    protected abstract bool BorrowsPipe { get; }

    // Few pumps are closed during a call, so it is made by whichever of the two threads needs it first.
    private TaskCompletionSource<bool> InterruptedCallEnded => LazyInitializer.EnsureInitialized(
        ref _interruptedCallEnded, static () => new(TaskCreationOptions.RunContinuationsAsynchronously))!;

    /// <summary>Marks this direction as failed, so that its output is never given a proper end.</summary>
    public void Abandon(Exception reason) => Interlocked.CompareExchange(ref _fault, reason, null);

    /// <summary>Fails and closes this direction at once, without I/O and without throwing.</summary>
    public void Abort(Exception reason)
    {
        Abandon(reason);
        try
        {
            Wait.Outcome(CloseAsync(Wait.Blocking));
        }
        catch (Exception)
        {
            // The caller is dealing with a failure already, and a second would only hide it.
        }
    }

    /// <summary>Refuses new calls and interrupts a running one, but releases nothing until <see cref="CloseAsync"/>.</summary>
    public void Stop()
    {
        int state;
        do
        {
            state = Volatile.Read(ref _state);
            if ((state & Closed) != 0)
            {
                return;
            }
        }
        while (Interlocked.CompareExchange(ref _state, state | Closed | Held, state) != state);

        if (state == Busy)
        {
            _interrupted = true;
            Interrupt();
        }
    }

    /// <summary>Closes this direction. It can be repeated.</summary>
    public ValueTask CloseAsync(Wait wait)
    {
        Stop();
        bool isLastOut = Clear(Held) == (Closed | Held);
        return isLastOut ? ReleaseAsync(wait, _interrupted) : default;
    }

    /// <summary>After closing, waits until an interrupted call has let go of a borrowed pipe.</summary>
    public ValueTask HandBackAsync(Wait wait)
    {
        if (!_interrupted || !BorrowsPipe)
        {
            return default;
        }

        Task waiting = wait.Within(LongestInterruption).ForAsync(InterruptedCallEnded.Task).AsTask();
        return new ValueTask(waiting);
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
        int state = Clear(Busy);
        if (state == Busy)
        {
            return;
        }

        try
        {
            if ((state & Held) == 0)
            {
                Wait.Outcome(ReleaseAsync(Wait.Blocking, interrupted: true));
            }
        }
        finally
        {
            InterruptedCallEnded.TrySetResult(true);
        }
    }

    /// <summary>Asks the running call to stop.</summary>
    protected abstract void Interrupt();

    /// <summary>Runs once, when the pump is closed and no call is running.</summary>
    /// <param name="wait">Whether to block.</param>
    /// <param name="interrupted">Whether a call was running when the pump was closed.</param>
    protected abstract ValueTask ReleaseAsync(Wait wait, bool interrupted);

    /// <summary>Clears a flag, and returns the state before.</summary>
    private int Clear(int flag)
    {
        int state;
        do
        {
            state = Volatile.Read(ref _state);
        }
        while (Interlocked.CompareExchange(ref _state, state & ~flag, state) != state);

        return state;
    }
}
