using System.Net.Sockets;

namespace HammingStream.Link.Lines;

/// <summary>The user's stream, as blocking calls for the link's own threads.</summary>
/// <remarks>
/// A read must not need the thread pool, which may be busy, and must be gone when the link is, or it would take
/// another reader's bytes. Each subclass has a way to both. This class is for the streams that offer none.
/// </remarks>
internal class Line
{
    /// <summary>How long a read waits, where it can be told.</summary>
    protected const int ReadMilliseconds = 50;

    private const int PauseAfterTimeoutMilliseconds = 5;

    private bool _hasRead;
    private bool _hasWritten;
    private bool _readsAsync;
    private bool _writesAsync;

    protected Line(Stream stream, bool readsAsync = false)
    {
        Stream = stream;
        _readsAsync = readsAsync;
    }

    /// <summary>Whether opening it may have reset a board, as opening a serial port does.</summary>
    public virtual bool MayHaveResetPeer => false;

    /// <summary>Whether it can die with no error and is harmless to open again, so that a timeout should replace it.</summary>
    /// <remarks>If a router forgets a connection, the system takes a quarter of an hour to say so.</remarks>
    public bool MayDieSilently => Stream is NetworkStream;

    /// <summary>Whether the stream may hold bytes back until it is flushed.</summary>
    public virtual bool NeedsFlush => true;

    /// <summary>Whether a read returns within moments, so that it can be waited for before closing.</summary>
    public virtual bool HasShortReads => false;

    protected Stream Stream { get; }

    public static Line Of(Stream stream) =>
#if NET
        LinuxPortLine.TryCreate(stream) ??
#endif
        SocketLine.TryCreate(stream)
        ?? PortLine.TryCreate(stream)
        ?? new Line(stream, readsAsync: HasOwnAsyncRead(stream));

    /// <summary>Returns 0 when the stream has ended, and null if nothing has arrived yet.</summary>
    public int? Read(byte[] buffer, CancellationToken cancellationToken)
    {
        try
        {
            int? count = _readsAsync
                ? Stream.ReadAsync(buffer.AsMemory(), cancellationToken).AsTask().GetAwaiter().GetResult()
                : ReadBlocking(buffer);
            _hasRead = true;
            return count;
        }
        catch (TimeoutException)
        {
            // The stream's ReadTimeout passed, which may be zero. The link has a timeout of its own.
            Thread.Sleep(PauseAfterTimeoutMilliseconds);
        }
        catch (Exception exception) when (!_hasRead && !_readsAsync && MayBeRefusal(exception))
        {
            _readsAsync = true;
        }

        return null;
    }

    /// <summary>Writes some packets, if there are any, and then flushes if it is told to.</summary>
    public void Write(ArraySegment<byte> packets, bool flushes, CancellationToken cancellationToken)
    {
        try
        {
            if (_writesAsync)
            {
                WriteAsync(packets, flushes, cancellationToken).GetAwaiter().GetResult();
                return;
            }

            if (packets.Count > 0)
            {
                WriteBlocking(packets, cancellationToken);
            }

            if (flushes)
            {
                Stream.Flush();
            }

            _hasWritten = true;
        }
        catch (TimeoutException)
        {
            // The stream's WriteTimeout passed. What was not sent is lost, as if on the line, and will be sent again.
        }
        catch (Exception exception) when (!_hasWritten && !_writesAsync && MayBeRefusal(exception))
        {
            _writesAsync = true;
            Write(packets, flushes, cancellationToken);
        }
    }

    /// <summary>Undoes what the link has changed in a stream that stays open.</summary>
    public virtual void Restore()
    {
    }

    /// <summary>Blocks until the stream is disposed.</summary>
    public void Close() => Stream.DisposeAsync().AsTask().GetAwaiter().GetResult();

    /// <inheritdoc cref="Read"/>
    protected virtual int? ReadBlocking(byte[] buffer) => Stream.Read(buffer, 0, buffer.Length);

    protected virtual void WriteBlocking(ArraySegment<byte> packets, CancellationToken cancellationToken) =>
        Stream.Write(packets.Array!, packets.Offset, packets.Count);

    // Streams refuse blocking calls in many ways. A true fault will show again in the asynchronous call.
    private static bool MayBeRefusal(Exception exception) => exception is not (IOException or ObjectDisposedException);

    // A stream's own asynchronous read can be canceled. The imitation in the base class cannot, and only moves the
    // blocking read to the thread pool.
    private static bool HasOwnAsyncRead(Stream stream)
    {
        Delegate[] reads =
        [
            new Func<byte[], int, int, AsyncCallback, object, IAsyncResult>(stream.BeginRead),
            new Func<byte[], int, int, CancellationToken, Task<int>>(stream.ReadAsync),
#if !NETSTANDARD2_0
            new Func<Memory<byte>, CancellationToken, ValueTask<int>>(stream.ReadAsync),
#endif
        ];
        return stream is not FileStream { IsAsync: false } && reads.Any(read => read.Method.DeclaringType != typeof(Stream));
    }

    private async Task WriteAsync(ArraySegment<byte> packets, bool flushes, CancellationToken cancellationToken)
    {
        if (packets.Count > 0)
        {
            await Stream.WriteAsync(packets.AsMemory(), cancellationToken).ConfigureAwait(false);
        }

        if (flushes)
        {
            await Stream.FlushAsync(cancellationToken).ConfigureAwait(false);
        }
    }
}
