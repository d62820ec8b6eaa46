namespace HammingStream.Streams;

/// <summary>Lets one async method serve synchronous callers too: given <c>sync: true</c>, each of these blocks.</summary>
internal static class StreamExtensions
{
    public static ValueTask<int> ReadAsync(this Stream stream, ArraySegment<byte> room, bool sync, CancellationToken cancellationToken) =>
        sync ? new(stream.Read(room.Array!, room.Offset, room.Count)) : stream.ReadAsync(room, cancellationToken);

    public static ValueTask DisposeAsync(this Stream stream, bool sync)
    {
        if (!sync)
        {
            return stream.DisposeAsync();
        }

        stream.Dispose();
        return default;
    }
}
