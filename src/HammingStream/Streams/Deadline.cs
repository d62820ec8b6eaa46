namespace HammingStream.Streams;

/// <summary>Bounds the wait for I/O on a stream that may have no timeout, and may ignore a token.</summary>
internal static class Deadline
{
    /// <summary>Returns false if the time ran out. The work is then canceled, and left to finish or fail by itself.</summary>
    /// <param name="work">Is told whether to block, and gets the token.</param>
    /// <param name="limit">How long to wait.</param>
    /// <param name="sync">Whether the work blocks, in which case this does too.</param>
    public static async ValueTask<bool> TryRunAsync(Func<bool, CancellationToken, ValueTask> work, TimeSpan limit, bool sync)
    {
        using var cancellation = new CancellationTokenSource();
        CancellationToken token = cancellation.Token;
        Task running;
        if (sync)
        {
            // A thread of its own, because a busy pool could use up the time before the work had started.
            running = Task.Factory.StartNew(
                () => Completed.WaitFor(work(true, token)), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
            Task.WaitAny([running], limit);
        }
        else
        {
            running = work(false, token).AsTask();
            await running.WaitAsync(limit).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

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
