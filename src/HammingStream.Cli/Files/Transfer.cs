using System.Diagnostics;

namespace HammingStream.Cli.Files;

/// <summary>The copy loops of the commands.</summary>
internal static class Transfer
{
    private const int BufferSize = 128 * 1024;

    private static readonly TimeSpan LongestHold = TimeSpan.FromMilliseconds(100);

    /// <summary>Passes on each read as it comes, and returns the number of bytes.</summary>
    public static long Copy(Stream source, Stream destination)
    {
        byte[] buffer = new byte[BufferSize];
        long total = 0;
        for (int count; (count = source.Read(buffer)) > 0; total += count)
        {
            destination.Write(buffer, 0, count);
        }

        return total;
    }

    /// <summary>Encodes all of <paramref name="source"/>, and returns the number of bytes read.</summary>
    /// <param name="source">The data.</param>
    /// <param name="output">Where the encoded data goes.</param>
    /// <param name="options">The format.</param>
    /// <param name="live">Whether the source may pause, in which case what it gave so far is flushed.</param>
    public static long Encode(Stream source, Output output, HammingOptions options, bool live)
    {
        // Not disposed on failure: that would add an end marker, and pass a part off as the whole.
        var encoder = new HammingEncodingStream(output, options, leaveOpen: true);
        long total = live ? CopyLive(source, encoder, options.FrameSize) : Copy(source, encoder);
        encoder.Dispose();
        return total;
    }

    // Flushing after every read would make small frames, which cost space and survive only short bursts. So the flush
    // comes when the source has failed to supply a frame's worth in time.
    private static long CopyLive(Stream source, Stream encoder, int frameSize)
    {
        byte[] buffer = new byte[BufferSize];
        var waiting = new Stopwatch();
        long total = 0, totalAtStart = 0;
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
                return total;
            }

            encoder.Write(buffer, 0, count);
            total += count;
            if (!waiting.IsRunning || total - totalAtStart >= frameSize)
            {
                waiting.Restart();
                totalAtStart = total;
            }
        }
    }
}
