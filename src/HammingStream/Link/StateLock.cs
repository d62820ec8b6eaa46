namespace HammingStream.Link;

/// <summary>
/// Guards the state machine, and lets the program's calls and the writing thread wait for it to change.
/// </summary>
/// <remarks>Take it with <c>lock</c>. Every member but <see cref="WaitUntilAsync"/> needs it to be held.</remarks>
/// <param name="concernsWriter">Says, after a step of the program's, whether the writer must be woken.</param>
internal sealed class StateLock(Func<bool> concernsWriter)
{
    private TaskCompletionSource<bool>? _changed;

    /// <summary>Is raised under the lock, whenever the waiting calls are woken.</summary>
    public event Action? Changed;

    /// <summary>Runs a step under the lock, and again after each change until it returns true.</summary>
    /// <returns>False if the time ran out.</returns>
    public async ValueTask<bool> WaitUntilAsync(Func<bool> tryStep, Wait wait)
    {
        wait.CancellationToken.ThrowIfCancellationRequested();
        while (true)
        {
            Task changed;
            lock (this)
            {
                bool isDone = tryStep();
                if (concernsWriter())
                {
                    WakeWriter();
                }

                if (isDone)
                {
                    return true;
                }

                _changed ??= new TaskCompletionSource<bool>(TaskCreationOptions.RunContinuationsAsynchronously);
                changed = _changed.Task;
            }

            if (!await wait.ForAsync(changed).ConfigureAwait(false))
            {
                return false;
            }
        }
    }

    public void WakeAll()
    {
        Changed?.Invoke();
        WakeWriter();
        _changed?.SetResult(true);
        _changed = null;
    }

    /// <summary>Lets go of the lock until there is a change, or for at most so many seconds.</summary>
    public void SleepWriter(double seconds)
    {
        int milliseconds = (int)Math.Clamp(Math.Ceiling(seconds * 1000), 1, int.MaxValue);
        Monitor.Wait(this, milliseconds);
    }

    public void WakeWriter() => Monitor.Pulse(this);
}
