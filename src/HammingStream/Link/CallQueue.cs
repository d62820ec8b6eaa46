using System.Diagnostics.CodeAnalysis;

namespace HammingStream.Link;

/// <summary>Runs calls that overlap one at a time, in the order in which they were made.</summary>
[SuppressMessage("Design", "CA1001", Justification = "A SemaphoreSlim holds nothing unless its wait handle is used.")]
internal sealed class CallQueue(StateLock state)
{
    private readonly SemaphoreSlim _turn = new(1);

    /// <summary>Waits for the calls before this one, and then tries a step after each change until it is done.</summary>
    /// <exception cref="TimeoutException">The wait's time ran out.</exception>
    public async ValueTask RunAsync(Wait wait, Func<bool> tryStep)
    {
        if (!await wait.EnterAsync(_turn).ConfigureAwait(false))
        {
            throw new TimeoutException();
        }

        try
        {
            if (!await state.WaitUntilAsync(tryStep, wait).ConfigureAwait(false))
            {
                throw new TimeoutException();
            }
        }
        finally
        {
            _turn.Release();
        }
    }
}
