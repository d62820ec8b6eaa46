using System.Net.Sockets;

namespace HammingStream.Streams.Reading;

/// <summary>Makes several inner reads share one <see cref="Stream.ReadTimeout"/>.</summary>
internal static class ReadTimeouts
{
    /// <summary>Runs a read with what is left of the timeout, so that the stream throws its own kind of exception.</summary>
    public static void RunWithRest<T>(Stream stream, TimeSpan spent, T state, Action<T> read)
    {
        int timeout = stream.CanTimeout ? stream.ReadTimeout : Timeout.Infinite;
        if (timeout <= 0)
        {
            read(state);
            return;
        }

        // A stream that always has a byte ready never times out by itself.
        if (spent.TotalMilliseconds > 2.0 * timeout)
        {
            throw TimedOut(stream);
        }

        stream.ReadTimeout = (int)Math.Max(1, timeout - spent.TotalMilliseconds);
        try
        {
            read(state);
        }
        finally
        {
            Restore(stream, timeout);
        }
    }

    private static void Restore(Stream stream, int timeout)
    {
        // The stream may have been closed under the read.
        if (stream.CanRead)
        {
            stream.ReadTimeout = timeout;
        }
    }

    private static Exception TimedOut(Stream stream)
    {
        const string Message = "The read timed out: bytes arrived, but none of them belonged to a frame.";
        return stream is NetworkStream
            ? new IOException(Message, new SocketException((int)SocketError.TimedOut))
            : new TimeoutException(Message);
    }
}
