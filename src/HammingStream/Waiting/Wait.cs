using System.Diagnostics;

namespace HammingStream.Waiting;

/// <summary>How a call waits: by blocking or by awaiting, for how long, and under which token.</summary>
/// <remarks>
/// This is how one async method serves both kinds of caller. Given a wait that blocks, the method awaits nothing that
/// is unfinished, and a synchronous caller takes its <see cref="Outcome(ValueTask)"/>.
/// </remarks>
internal readonly struct Wait(bool blocks, int milliseconds, CancellationToken cancellationToken)
{
    private readonly long _startedAt = milliseconds == Timeout.Infinite ? 0 : Stopwatch.GetTimestamp();

    public static Wait Blocking => new(blocks: true, Timeout.Infinite, CancellationToken.None);

    public bool Blocks => blocks;

    public CancellationToken CancellationToken => cancellationToken;

    private int MillisecondsLeft
    {
        get
        {
            if (milliseconds == Timeout.Infinite)
            {
                return Timeout.Infinite;
            }

            double elapsed = Stopwatch.GetElapsedTime(_startedAt).TotalMilliseconds;
            return (int)Math.Max(Math.Ceiling(milliseconds - elapsed), 0);
        }
    }

    public static Wait Async(CancellationToken cancellationToken) => new(blocks: false, Timeout.Infinite, cancellationToken);

    public static Wait AtMost(int milliseconds, bool blocks) => new(blocks, milliseconds, CancellationToken.None);

    /// <summary>The outcome of a task in a synchronous call. It blocks if need be, as for a pipe, which cannot.</summary>
    public static void Outcome(ValueTask task)
    {
        if (task.IsCompleted)
        {
            task.GetAwaiter().GetResult();
        }
        else
        {
            task.AsTask().GetAwaiter().GetResult();
        }
    }

    /// <inheritdoc cref="Outcome(ValueTask)"/>
    public static T Outcome<T>(ValueTask<T> task) =>
        task.IsCompleted ? task.GetAwaiter().GetResult() : task.AsTask().GetAwaiter().GetResult();

    /// <summary>The same way of waiting, with a time limit that starts now.</summary>
    public Wait Within(TimeSpan limit) => new(blocks, (int)limit.TotalMilliseconds, cancellationToken);

    /// <summary>Waits, with no time limit, for work that has no blocking form.</summary>
    public ValueTask UntilDoneAsync(ValueTask task)
    {
        if (!blocks)
        {
            return task;
        }

        Outcome(task);
        return default;
    }

    /// <inheritdoc cref="UntilDoneAsync(ValueTask)"/>
    public ValueTask<T> UntilDoneAsync<T>(ValueTask<T> task) => blocks ? new(Outcome(task)) : task;

    /// <summary>Returns false if the time ran out. Whether the task succeeded makes no difference.</summary>
    public async ValueTask<bool> ForAsync(Task task)
    {
        int left = MillisecondsLeft;
        if (blocks)
        {
            Task.WaitAny([task], left, cancellationToken);
        }
        else
        {
            Task limited = task.WaitAsync(TimeSpan.FromMilliseconds(left), cancellationToken);
            await limited.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            cancellationToken.ThrowIfCancellationRequested();
        }

        return left != 0 && task.IsCompleted;
    }

    /// <summary>Returns false if the time ran out.</summary>
    public async ValueTask<bool> EnterAsync(SemaphoreSlim semaphore) => blocks
        ? semaphore.Wait(MillisecondsLeft, cancellationToken)
        : await semaphore.WaitAsync(MillisecondsLeft, cancellationToken).ConfigureAwait(false);

    /// <summary>Puts the time limit on I/O that may have no timeout, and may ignore a token.</summary>
    /// <param name="work">Gets a wait of the same kind, whose token is canceled when the time runs out.</param>
    /// <returns>False if the time ran out. The work is then left to finish or fail by itself.</returns>
    public async ValueTask<bool> TryRunAsync(Func<Wait, ValueTask> work)
    {
        using var cancellation = new CancellationTokenSource();
        var inner = new Wait(blocks, Timeout.Infinite, cancellation.Token);

        // A busy pool could use up the time before the work had started.
        Task running = blocks ? OwnThread.Run(() => Outcome(work(inner))) : work(inner).AsTask();
        await ForAsync(running).ConfigureAwait(false);
        if (running.IsCompleted)
        {
            await running.ConfigureAwait(false);
            return true;
        }

        _ = ObserveAsync(running);
        cancellation.Cancel();
        return false;
    }

    private static async Task ObserveAsync(Task task) => await task.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
}
