using System.Buffers;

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
        // A file of one block takes less time than starting a thread does.
        CopyBlock();
        if (_stopped)
        {
            return _total;
        }

        Task helper = Task.Factory.StartNew(CopyRest, TaskCreationOptions.LongRunning);
        try
        {
            CopyRest();
        }
        finally
        {
            Task.WaitAny(helper);
        }

        helper.GetAwaiter().GetResult();
        return _total;
    }

    private void CopyRest()
    {
        try
        {
            while (!_stopped)
            {
                CopyBlock();
            }
        }
        finally
        {
            _stopped = true;
        }
    }

    private void CopyBlock()
    {
        // With room to spare, no frame is split between two reads. The pool gives each thread its own block back.
        byte[] block = ArrayPool<byte>.Shared.Rent(2 * BlockSize);
        int count = Take(block, out long offset);
        output.WriteAt(block.AsSpan(0, count), offset);
        ArrayPool<byte>.Shared.Return(block);
    }

    private int Take(byte[] block, out long offset)
    {
        lock (_turn)
        {
            offset = _total;
            int count = _stopped ? 0 : source.ReadAtLeast(block, BlockSize, throwOnEndOfStream: false);
            _total += count;
            if (count < BlockSize)
            {
                _stopped = true;
            }

            return count;
        }
    }
}
