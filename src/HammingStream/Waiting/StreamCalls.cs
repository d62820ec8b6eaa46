namespace HammingStream.Waiting;

/// <summary>A stream's calls, each in the form that a <see cref="Wait"/> asks for. Its time limit does not apply.</summary>
internal static class StreamCalls
{
    public static ValueTask<int> ReadAsync(this Stream stream, ArraySegment<byte> room, Wait wait) => wait.Blocks
        ? new(stream.Read(room.Array!, room.Offset, room.Count))
        : stream.ReadAsync(room, wait.CancellationToken);

    public static ValueTask WriteAsync(this Stream stream, ReadOnlyMemory<byte> bytes, Wait wait)
    {
        if (!wait.Blocks)
        {
            return stream.WriteAsync(bytes, wait.CancellationToken);
        }

        stream.Write(bytes.Span);
        return default;
    }

    public static ValueTask FlushAsync(this Stream stream, Wait wait)
    {
        if (!wait.Blocks)
        {
            return new ValueTask(stream.FlushAsync(wait.CancellationToken));
        }

        stream.Flush();
        return default;
    }

    public static ValueTask DisposeAsync(this Stream stream, Wait wait)
    {
        if (!wait.Blocks)
        {
            return stream.DisposeAsync();
        }

        stream.Dispose();
        return default;
    }
}
