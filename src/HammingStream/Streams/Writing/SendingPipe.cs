using System.IO.Pipelines;
using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace HammingStream.Streams.Writing;

/// <summary>
/// A stream's writing half as a pipe. A real <see cref="Pipe"/> stands in front, so its contract holds: a flush waits
/// until its bytes have been sent, and canceling it stops the wait and not the sending.
/// </summary>
internal sealed class SendingPipe : PipeWriter
{
    private const int SegmentSize = 16 * 1024;
    private const int LargestSegment = 1024 * 1024;

    private static readonly PipeOptions Options = new(
        readerScheduler: PipeScheduler.Inline,
        pauseWriterThreshold: 1,
        resumeWriterThreshold: 1,
        minimumSegmentSize: SegmentSize,
        useSynchronizationContext: false);

    private readonly Pipe _pipe = new(Options);
    private readonly WritePump _pump;
    private readonly Func<Exception?, bool, ValueTask> _end;
    private readonly Task _sending;
    private volatile bool _isSending;
    private ExceptionDispatchInfo? _failure;

    /// <param name="pump">The writing half.</param>
    /// <param name="end">Ends that half, as failed if it is given an exception. It is told whether to block.</param>
    public SendingPipe(WritePump pump, Func<Exception?, bool, ValueTask> end)
    {
        _pump = pump;
        _end = end;
        _sending = SendAsync();
    }

    /// <summary>Whether the pump's running call is this pipe's.</summary>
    public bool IsSending => _isSending;

    public override bool CanGetUnflushedBytes => true;

    public override long UnflushedBytes => _pipe.Writer.UnflushedBytes;

    public override Memory<byte> GetMemory(int sizeHint = 0) => _pipe.Writer.GetMemory(sizeHint);

    public override Span<byte> GetSpan(int sizeHint = 0) => _pipe.Writer.GetSpan(sizeHint);

    public override void Advance(int bytes) => _pipe.Writer.Advance(bytes);

    public override void CancelPendingFlush() => _pipe.Writer.CancelPendingFlush();

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    public override async ValueTask<FlushResult> FlushAsync(CancellationToken cancellationToken = default) =>
        await _pipe.Writer.FlushAsync(cancellationToken).ConfigureAwait(false);

    public override ValueTask<FlushResult> WriteAsync(ReadOnlyMemory<byte> source, CancellationToken cancellationToken = default)
    {
        if (cancellationToken.IsCancellationRequested)
        {
            return ValueTask.FromCanceled<FlushResult>(cancellationToken);
        }

        // Each segment is sent as a write of its own, so a message is kept in one.
        GetSpan(Math.Min(source.Length, LargestSegment));
        return base.WriteAsync(source, cancellationToken);
    }

    public override void Complete(Exception? exception = null) => Completed.WaitFor(CompleteAsync(exception, sync: true));

    public override ValueTask CompleteAsync(Exception? exception = null) => CompleteAsync(exception, sync: false);

    /// <summary>Takes no more, and waits until what it holds, flushed or not, has been sent.</summary>
    public async ValueTask DrainAsync()
    {
        _pipe.Writer.Complete();
        await _sending.ConfigureAwait(false);
        _failure?.Throw();
    }

    private async ValueTask CompleteAsync(Exception? exception, bool sync)
    {
        if (exception is null && !_pump.IsFinished)
        {
            _pump.StopWaitingForReader();
            await DrainAsync().ConfigureAwait(false);
        }

        await _end(exception, sync).ConfigureAwait(false);
        _pipe.Writer.Complete(exception);
    }

    private async Task SendAsync()
    {
        PipeReader reader = _pipe.Reader;
        try
        {
            ReadResult result;
            do
            {
                result = await reader.ReadAsync().ConfigureAwait(false);
                _isSending = true;
                if (!result.Buffer.IsEmpty)
                {
                    foreach (ReadOnlyMemory<byte> segment in result.Buffer)
                    {
                        await _pump.WriteAsync(segment, CancellationToken.None).ConfigureAwait(false);
                    }

                    await _pump.FlushAsync(sync: false, CancellationToken.None).ConfigureAwait(false);
                }

                _isSending = false;
                reader.AdvanceTo(result.Buffer.End);
            }
            while (!result.IsCompleted);

            reader.Complete();
        }
        catch (Exception exception)
        {
            // A pipe tells its writer that the reader has gone by the result of a flush, and not by an exception.
            _isSending = false;
            _failure = _pump.IsReaderGone ? null : ExceptionDispatchInfo.Capture(exception);
            reader.Complete(_failure?.SourceException);
        }
    }
}
