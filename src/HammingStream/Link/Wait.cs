using System.Diagnostics;

namespace HammingStream.Link;

/// <summary>How a call waits: by blocking or by awaiting, for how long, and under which token.</summary>
/// <remarks>One async method serves both ways. When it blocks, its task has ended by the time that it returns.</remarks>
internal readonly struct Wait(bool blocks, int milliseconds, CancellationToken cancellationToken)
{
    private readonly long _startedAt = milliseconds == Timeout.Infinite ? 0 : Stopwatch.GetTimestamp();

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

    /// <summary>The outcome of a method that was given a wait that blocks.</summary>
    public static void Outcome(ValueTask task) => task.GetAwaiter().GetResult();

    /// <inheritdoc cref="Outcome(ValueTask)"/>
    public static T Outcome<T>(ValueTask<T> task) => task.GetAwaiter().GetResult();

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
}
