using System.IO.Pipelines;
using System.Net.Security;
using System.Net.Sockets;
using HammingStream.Streams.Reading;

namespace HammingStream.Streams.Closing;

/// <summary>
/// Discards what a peer still sends, until it has finished. TCP resets a connection that is closed with input unread,
/// or gets more afterwards, and the reset destroys whatever the peer has yet to receive.
/// </summary>
/// <param name="connection">The inner stream, which is left alone unless it is a socket. Null for pipes.</param>
/// <param name="reader">The reading half, which alone can recognize the peer's end marker.</param>
/// <param name="stopsAtEndMarker">Whether an end marker ends the conversation, or only closing the socket does.</param>
internal sealed class LingeringClose(Stream? connection, ReadPump reader, bool stopsAtEndMarker)
{
    private const int BufferSize = 4096;

    // A silent peer is given a round trip, and the time that our data would take on a slow connection.
    private const double RoundTripSeconds = 0.25;
    private const double SlowBytesPerSecond = 128 * 1024;
    private const double MostSeconds = 5;

    /// <summary>Whether the peer took too long, so that a read may still be waiting for it.</summary>
    public bool TimedOut { get; private set; }

    /// <summary>Whether a pipe reads straight from a stream, which may be a socket. Others have a reader of their own.</summary>
    public static bool IsOverStream(PipeReader pipe) => pipe.GetType() == PipeReader.Create(Stream.Null).GetType();

    public static void ShutDownSending(Socket socket)
    {
        try
        {
            socket.Shutdown(SocketShutdown.Send);
        }
        catch (Exception exception) when (GracefulClose.IsConnectionFailure(exception))
        {
            // The peer has gone, so it is not waiting.
        }
    }

    /// <param name="bytesSent">How much data may still be on its way.</param>
    /// <param name="longest">The most time that the user allows.</param>
    /// <param name="wait">Whether to block.</param>
    public async ValueTask RunAsync(long bytesSent, TimeSpan longest, Wait wait)
    {
        double seconds = Math.Min(RoundTripSeconds + (bytesSent / SlowBytesPerSecond), MostSeconds);
        TimeSpan limit = TimeSpan.FromSeconds(Math.Min(seconds, longest.TotalSeconds));
        try
        {
            // With no data of ours at risk, only input that is already here is worth the wait.
            bool isAtRisk = bytesSent > 0 && (connection is null || IsSocket(connection));
            if (isAtRisk || connection is NetworkStream { DataAvailable: true })
            {
                TimedOut = !await wait.Within(limit).TryRunAsync(inner => DiscardAsync(limit, inner)).ConfigureAwait(false);
            }
        }
        catch (Exception exception) when (GracefulClose.IsConnectionFailure(exception) || exception is NotSupportedException)
        {
            // The connection has gone, or cannot take a second read beside one of the caller's.
        }
    }

    private static bool IsSocket(Stream stream) => stream switch
    {
#if !NETSTANDARD2_0
        BufferedStream buffered => IsSocket(buffered.UnderlyingStream),
#endif
        _ => stream is NetworkStream or AuthenticatedStream,
    };

    // It reads asynchronously even for a caller who blocks. A blocking read could not be called off, and .NET resets
    // a socket that is closed under one.
    private async ValueTask DiscardAsync(TimeSpan limit, Wait wait)
    {
        // The reads may never have to wait, if the peer keeps sending, so the limit is put on them too.
        using var timeUp = CancellationTokenSource.CreateLinkedTokenSource(wait.CancellationToken);
        timeUp.CancelAfter(limit);
        byte[] room = new byte[BufferSize];
        if (connection is null)
        {
            await TryReadToEndAsync(room, timeUp.Token).ConfigureAwait(false);
            return;
        }

        if (stopsAtEndMarker && await TryReadToEndAsync(room, timeUp.Token).ConfigureAwait(false))
        {
            return;
        }

        if (connection is NetworkStream { Socket: { } socket })
        {
            ShutDownSending(socket);
        }

        while (await connection.ReadAsync(room.AsMemory(), timeUp.Token).ConfigureAwait(false) > 0)
        {
            timeUp.Token.ThrowIfCancellationRequested();
        }
    }

    private async ValueTask<bool> TryReadToEndAsync(byte[] room, CancellationToken cancellationToken)
    {
        try
        {
            while (await reader.ReadAsync(room, cancellationToken).ConfigureAwait(false) > 0)
            {
            }

            return true;
        }
        catch (Exception exception) when (exception is InvalidDataException or InvalidOperationException)
        {
            // The input is damaged, or the reading half was stopped in the middle of a call.
            return false;
        }
    }
}
