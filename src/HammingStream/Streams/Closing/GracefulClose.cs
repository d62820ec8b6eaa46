using System.Net.Sockets;
using HammingStream.Streams.Writing;

namespace HammingStream.Streams.Closing;

/// <summary>
/// Ends the sending half of a connection within a time limit. The payload goes first, and losing any of it is an error.
/// Losing only the end marker is not: a peer that is still there notices its absence.
/// </summary>
internal sealed class GracefulClose(WritePump pump, SendingPipe? output)
{
    public static readonly TimeSpan DefaultLimit = TimeSpan.FromSeconds(5);

    private volatile bool _payloadIsOut;

    /// <summary>Whether the peer took too long, so that a write to it may still be blocked.</summary>
    public bool TimedOut { get; private set; }

    /// <summary>Whether this is how a stream says that its connection has gone.</summary>
    public static bool IsConnectionFailure(Exception exception) =>
        exception is IOException or InvalidOperationException or OperationCanceledException or TimeoutException or SocketException;

    public async ValueTask RunAsync(TimeSpan limit, Wait wait)
    {
        if (pump.IsFinished || (output is null && pump.IsBusy))
        {
            return;
        }

        TimedOut = !await wait.Within(limit).TryRunAsync(SendAsync).ConfigureAwait(false);
        if (!TimedOut)
        {
            return;
        }

        var failure = new IOException($"The peer stopped reading, so the end of the data was not sent within {limit.TotalSeconds} s.");
        pump.Abandon(failure);
        if (!_payloadIsOut)
        {
            throw failure;
        }
    }

    private async ValueTask SendAsync(Wait wait)
    {
        pump.StopWaitingForReader();
        if (output is not null)
        {
            // The token carries the time limit, and only an asynchronous wait heeds it.
            ValueTask draining = output.DrainAsync(Timeout.InfiniteTimeSpan, Wait.Async(wait.CancellationToken));
            await wait.UntilDoneAsync(draining).ConfigureAwait(false);
        }

        // A write of the caller's that is still running is about to be cut short.
        if (pump.IsBusy)
        {
            return;
        }

        try
        {
            if (pump.HasUnflushedWrites && !pump.IsFinished)
            {
                await pump.FlushAsync(wait).ConfigureAwait(false);
            }
        }
        catch (ObjectDisposedException)
        {
            // Whoever closed the inner stream flushed it, or was told why not.
        }

        _payloadIsOut = true;
        try
        {
            await pump.CompleteAsync(wait).ConfigureAwait(false);
        }
        catch (Exception exception) when (IsConnectionFailure(exception))
        {
            // Only the end marker is lost.
            pump.Abandon(exception);
        }
    }
}
