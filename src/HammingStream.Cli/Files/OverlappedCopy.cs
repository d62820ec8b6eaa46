namespace HammingStream.Cli.Files;

/// <summary>
/// Copies to a staged file with two threads that take turns to read, so that one codes while the other writes. Each writes
/// the block it read, which is then still in its own core's cache.
/// </summary>
internal sealed class OverlappedCopy(Stream source, Output output)
{
    private const int BlockSize = 512 * 1024;

    private readonly Lock _turn = new();
    private long _total;
    private volatile bool _stopped;

    /// <returns>The number of bytes copied.</returns>
    public long Run()
    {
        Task helper = Task.Factory.StartNew(Work, TaskCreationOptions.LongRunning);
        try
        {
            Work();
        }
        finally
        {
            Task.WaitAny(helper);
        }

        helper.GetAwaiter().GetResult();
        return _total;
    }

    private void Work()
    {
        byte[] block = GC.AllocateUninitializedArray<byte>(2 * BlockSize);
        try
        {
            while (Take(block, out long offset) is > 0 and int count)
            {
                output.WriteAt(block.AsSpan(0, count), offset);
            }
        }
        finally
        {
            _stopped = true;
        }
    }

    private int Take(byte[] block, out long offset)
    {
        lock (_turn)
        {
            // With room to spare, no frame is split between two reads.
            offset = _total;
            int count = _stopped ? 0 : source.ReadAtLeast(block, BlockSize, throwOnEndOfStream: false);
            _total += count;
            return count;
        }
    }
}
