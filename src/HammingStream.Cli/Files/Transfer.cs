using System.Buffers;
using System.Diagnostics;

namespace HammingStream.Cli.Files;

/// <summary>The copy loops of the commands.</summary>
internal static class Transfer
{
    private const int BufferSize = 128 * 1024;

    private static readonly TimeSpan LongestHold = TimeSpan.FromMilliseconds(100);

    /// <summary>Copies all of <paramref name="source"/>, and returns the number of bytes. Whoever may be waiting gets each read as it comes.</summary>
    public static long Copy(Stream source, Stream destination)
    {
        if (destination is Output { IsStaged: true })
        {
            return OverlappedCopy.Run(source, destination);
        }

        byte[] buffer = ArrayPool<byte>.Shared.Rent(BufferSize);
        long total = 0;
        for (int count; (count = source.Read(buffer)) > 0; total += count)
        {
            destination.Write(buffer, 0, count);
        }

        ArrayPool<byte>.Shared.Return(buffer);
        return total;
    }

    /// <summary>Encodes all of <paramref name="source"/>.</summary>
    /// <param name="source">The data.</param>
    /// <param name="output">Where the encoded data goes.</param>
    /// <param name="options">The format.</param>
    /// <param name="live">Whether the source may pause, in which case what it gave so far is flushed to anyone waiting.</param>
    public static void Encode(Stream source, Output output, HammingOptions options, bool live)
    {
        // A pause in the source makes no difference to an archive, and nobody waits for a staged file.
        bool pausesMatter = live && !(output.IsStaged && options.Format == HammingFormat.Archive);
        if (!pausesMatter)
        {
            using var encoded = new HammingEncodingStream(source, HammingStreamMode.Read, options, leaveOpen: true);
            Copy(encoded, output);
            return;
        }

        // Not disposed on failure: that would add an end marker, and pass a part off as the whole.
        var encoder = new HammingEncodingStream(output, options, leaveOpen: true);
        if (output.IsStaged)
        {
            Copy(source, encoder);
        }
        else
        {
            CopyLive(source, encoder, options.FrameSize);
        }

        encoder.Dispose();
    }

    // Flushing after every read would make small frames, which cost space and survive only short bursts. So the flush
    // comes when the source has failed to supply a frame's worth in time.
    private static void CopyLive(Stream source, Stream encoder, int frameSize)
    {
        byte[] buffer = new byte[BufferSize];
        var waiting = new Stopwatch();
        int supplied = 0;
        Func<int> read = () => source.Read(buffer);
        while (true)
        {
            Task<int> next = Task.Run(read);
            if (waiting.IsRunning && Task.WaitAny([next], TimeSpan.FromTicks(Math.Max(0, (LongestHold - waiting.Elapsed).Ticks))) < 0)
            {
                encoder.Flush();
                waiting.Reset();
            }

            int count = next.GetAwaiter().GetResult();
            if (count == 0)
            {
                return;
            }

            encoder.Write(buffer, 0, count);
            if (!waiting.IsRunning || (supplied += count) >= frameSize)
            {
                waiting.Restart();
                supplied = 0;
            }
        }
    }
}
