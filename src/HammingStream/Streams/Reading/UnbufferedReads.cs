namespace HammingStream.Streams.Reading;

/// <summary>
/// Reads exactly the range that is asked for. A buffered stream reads ahead, and so fails for a bad sector far away.
/// .NET Standard has no way around the buffer of a file, and 2.0 has none around a <see cref="BufferedStream"/>.
/// </summary>
internal static class UnbufferedReads
{
    /// <summary>Reads at a position of a seekable stream, around the buffers that we know of. The stream does not move.</summary>
    public static async ValueTask<int> ReadAtAsync(Stream stream, long position, ArraySegment<byte> room, Wait wait)
    {
#if !NETSTANDARD2_0
        while (stream is BufferedStream buffered)
        {
            stream = buffered.UnderlyingStream;
        }
#endif

#if NET
        // A class derived from FileStream may give other bytes than its file holds.
        if (stream is FileStream file && file.GetType() == typeof(FileStream))
        {
            return wait.Blocks
                ? RandomAccess.Read(file.SafeFileHandle, room.AsSpan(), position)
                : await RandomAccess.ReadAsync(file.SafeFileHandle, room.AsMemory(), position, wait.CancellationToken)
                    .ConfigureAwait(false);
        }
#endif

        long original = stream.Position;
        try
        {
            stream.Position = position;
            return await stream.ReadAsync(room, wait).ConfigureAwait(false);
        }
        finally
        {
            stream.Position = original;
        }
    }
}
