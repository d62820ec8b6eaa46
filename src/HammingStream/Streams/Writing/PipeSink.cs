using System.IO.Pipelines;
using System.Runtime.CompilerServices;

namespace HammingStream.Streams.Writing;

/// <summary>Output straight into a pipe's memory. Each send flushes the pipe, which is what applies its back-pressure.</summary>
internal sealed class PipeSink(PipeWriter writer, bool leaveOpen) : ISink
{
    private readonly Lock _gate = new();
    private bool _waitsForReader = true;
    private bool _isHeldByReader;
    private bool _canceledByUs;
    private volatile bool _hasUnusedCancellation;

    public bool IsReaderGone { get; private set; }

    public bool IsBorrowedPipe => leaveOpen;

    public Span<byte> GetSpan(int sizeHint) => writer.GetSpan(sizeHint);

    public void Send(int count) => Wait.Outcome(SendAsync(count, CancellationToken.None));

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder))]
    public async ValueTask SendAsync(int count, CancellationToken cancellationToken)
    {
        writer.Advance(count);
        if (count > 0 && Check(await StartFlush(cancellationToken).ConfigureAwait(false)).IsCompleted)
        {
            IsReaderGone = true;
            throw new IOException("The pipe's reader has gone away, so the data cannot be delivered.");
        }
    }

    // Everything was sent before, so a reader that has left since then missed nothing.
    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder))]
    public async ValueTask FlushAsync(byte? provisional, Wait wait) =>
        Check(await wait.UntilDoneAsync(StartFlush(wait.CancellationToken)).ConfigureAwait(false));

    public void StopWaitingForReader()
    {
        lock (_gate)
        {
            _waitsForReader = false;
        }

        CancelNeedlessWait();
    }

    public void Rest()
    {
    }

    public void Interrupt() => CancelFlush();

    public ValueTask CloseAsync(Exception? fault, Wait wait)
    {
        if (leaveOpen && _hasUnusedCancellation)
        {
            UseUpCancellation();
        }

        if (!leaveOpen && wait.Blocks)
        {
            writer.Complete(fault);
        }

        return leaveOpen || wait.Blocks ? default : writer.CompleteAsync(fault);
    }

    private ValueTask<FlushResult> StartFlush(CancellationToken cancellationToken)
    {
        ValueTask<FlushResult> flush = writer.FlushAsync(cancellationToken);

        // A real pipe takes the bytes at once, and only back-pressure keeps its flush waiting. One over a stream does not.
        if (writer.CanGetUnflushedBytes && writer.UnflushedBytes == 0 && !flush.IsCompleted)
        {
            lock (_gate)
            {
                _isHeldByReader = true;
            }

            CancelNeedlessWait();
        }

        return flush;
    }

    private void CancelNeedlessWait()
    {
        lock (_gate)
        {
            if (_waitsForReader || !_isHeldByReader)
            {
                return;
            }

            _isHeldByReader = false;
            _canceledByUs = true;
        }

        CancelFlush();
    }

    private void CancelFlush()
    {
        _hasUnusedCancellation = true;
        writer.CancelPendingFlush();
    }

    // If a flush ended before our cancellation reached it, the pipe keeps that for its next writer.
    private void UseUpCancellation()
    {
        try
        {
            // Canceling once more makes certain that this flush does not wait.
            writer.CancelPendingFlush();
            Wait.Outcome(writer.FlushAsync());
        }
        catch (Exception)
        {
            // The pipe has failed, and will tell its next writer the same.
        }
    }

    private FlushResult Check(FlushResult result)
    {
        Volatile.Write(ref _isHeldByReader, false);
        if (result.IsCanceled)
        {
            _hasUnusedCancellation = false;
        }

        if (result.IsCanceled && !Volatile.Read(ref _canceledByUs))
        {
            throw new OperationCanceledException("The write to the pipe was canceled.");
        }

        return result;
    }
}
