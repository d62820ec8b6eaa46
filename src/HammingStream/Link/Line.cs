namespace HammingStream.Link;

/// <summary>The user's stream, with the quirks of serial ports and of one-sided streams smoothed over.</summary>
/// <remarks>
/// Reads are asynchronous, so that they can be canceled. Writes block, because a stream that has only blocking calls,
/// such as Mono's serial port, would queue an asynchronous write behind the read that is always waiting.
/// </remarks>
internal sealed class Line(Stream stream)
{
    private static readonly TimeSpan PauseAfterEmptyRead = TimeSpan.FromMilliseconds(5);

    // The library does not reference System.IO.Ports, whose stream is an internal type in any case.
    private readonly bool _isSerialPort = stream.GetType().Namespace == "System.IO.Ports";
    private bool _hasWritten;
    private bool _refusesBlockingCalls;

    /// <summary>Returns 0 only when the stream has ended.</summary>
    public async ValueTask<int> ReadAsync(byte[] buffer, CancellationToken cancellationToken)
    {
        while (true)
        {
            try
            {
                int count = await stream.ReadAsync(buffer.AsMemory(), cancellationToken).ConfigureAwait(false);
                if (count > 0 || !_isSerialPort)
                {
                    return count;
                }
            }
            catch (TimeoutException)
            {
                // The port's ReadTimeout passed. The link has a timeout of its own.
            }

            await Task.Delay(PauseAfterEmptyRead, cancellationToken).ConfigureAwait(false);
        }
    }

    /// <param name="buffer">The packets.</param>
    /// <param name="count">Their length.</param>
    /// <param name="isLast">Whether the stream may be closed next.</param>
    /// <param name="cancellationToken">Ends an asynchronous write.</param>
    public void Write(byte[] buffer, int count, bool isLast, CancellationToken cancellationToken)
    {
        // Other streams may hold bytes back until they are flushed. A port does not, and its flush would leave the line
        // idle between packets. But closing a port can discard what it has not yet sent.
        bool flushes = isLast || !_isSerialPort;
        try
        {
            if (_refusesBlockingCalls || !TryWriteBlocking(buffer, count, flushes))
            {
                WriteAsync(buffer, count, flushes, cancellationToken).GetAwaiter().GetResult();
            }
        }
        catch (TimeoutException)
        {
            // The port's WriteTimeout passed. What was not sent is lost, as if on the line, and will be sent again.
        }
    }

    /// <summary>Blocks until the stream is disposed. The connection is over, so a failure costs nothing.</summary>
    public void Close()
    {
        try
        {
            stream.DisposeAsync().AsTask().GetAwaiter().GetResult();
        }
        catch (Exception exception) when (exception is not OutOfMemoryException)
        {
        }
    }

    private bool TryWriteBlocking(byte[] buffer, int count, bool flushes)
    {
        try
        {
            stream.Write(buffer, 0, count);
            if (flushes)
            {
                stream.Flush();
            }

            _hasWritten = true;
        }
        catch (Exception exception) when (!_hasWritten && exception is not (IOException or TimeoutException))
        {
            // Streams refuse in many ways. A true fault will show again in the asynchronous write.
            _refusesBlockingCalls = true;
        }

        return !_refusesBlockingCalls;
    }

    private async Task WriteAsync(byte[] buffer, int count, bool flushes, CancellationToken cancellationToken)
    {
        await stream.WriteAsync(buffer.AsMemory(0, count), cancellationToken).ConfigureAwait(false);
        if (flushes)
        {
            await stream.FlushAsync(cancellationToken).ConfigureAwait(false);
        }
    }
}
