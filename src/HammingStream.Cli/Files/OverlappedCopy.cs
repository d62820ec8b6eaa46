using System.Buffers;
using System.Collections.Concurrent;

namespace HammingStream.Cli.Files;

/// <summary>
/// Copies a stream while a second thread does the writing. The source is read, and so coded and checked, on the calling
/// thread, just as in a plain copy.
/// </summary>
internal static class OverlappedCopy
{
    public const int BlockSize = 512 * 1024;

    /// <summary>
    /// An archive's coder gives nothing while it takes a group in, and then the whole group. This many blocks hold
    /// one, which keeps the writer busy meanwhile.
    /// </summary>
    public const int MostWaitingBlocks = 32;

    /// <returns>The number of bytes copied.</returns>
    public static long Run(Stream source, Stream destination)
    {
        // A file of one block takes less time than starting a thread does.
        ArraySegment<byte> first = ReadBlock(source);
        WriteBlock(first, destination);
        return IsLast(first) ? first.Count : first.Count + CopyRest(source, destination);
    }

    private static long CopyRest(Stream source, Stream destination)
    {
        using var waiting = new BlockingCollection<ArraySegment<byte>>(MostWaitingBlocks);
        using var writerStopped = new CancellationTokenSource();
        Task writer = Task.Factory.StartNew(WriteBlocks, TaskCreationOptions.LongRunning);
        long total = 0;
        try
        {
            ArraySegment<byte> block;
            do
            {
                block = ReadBlock(source);
                total += block.Count;
                waiting.Add(block, writerStopped.Token);
            }
            while (!IsLast(block));
        }
        catch (OperationCanceledException) when (writerStopped.IsCancellationRequested)
        {
            // The writer's failure is thrown below. With no handler here, the runtime would report a crash first.
        }
        finally
        {
            // A failure to write takes the place of any to read, because a plain copy would have met it first.
            waiting.CompleteAdding();
            writer.GetAwaiter().GetResult();
        }

        return total;

        void WriteBlocks()
        {
            try
            {
                foreach (ArraySegment<byte> block in waiting.GetConsumingEnumerable())
                {
                    WriteBlock(block, destination);
                }
            }
            finally
            {
                writerStopped.Cancel();
            }
        }
    }

    private static bool IsLast(ArraySegment<byte> block) => block.Count < BlockSize;

    private static ArraySegment<byte> ReadBlock(Stream source)
    {
        byte[] array = ArrayPool<byte>.Shared.Rent(BlockSize);
        int count = source.ReadAtLeast(array, BlockSize, throwOnEndOfStream: false);
        return new ArraySegment<byte>(array, 0, count);
    }

    private static void WriteBlock(ArraySegment<byte> block, Stream destination)
    {
        destination.Write(block);
        ArrayPool<byte>.Shared.Return(block.Array!);
    }
}
