using System.Diagnostics.CodeAnalysis;
using System.IO.Pipelines;
using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace HammingStream.Streams.Writing;

/// <summary>
/// A stream's writing half as a pipe. A real <see cref="Pipe"/> stands in front, so its contract holds: a flush waits
/// until its bytes have been sent, and canceling it stops the wait and not the sending.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "A token source with no timer holds nothing to release.")]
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
    private readonly Func<Exception?, Wait, ValueTask> _end;
    private readonly Task _sending;
    private readonly CancellationTokenSource _giveUp = new();
    private ExceptionDispatchInfo? _failure;

    /// <param name="pump">The writing half.</param>
    /// <param name="end">Drains this pipe and ends that half, or fails it if it is given an exception.</param>
    public SendingPipe(WritePump pump, Func<Exception?, Wait, ValueTask> end)
    {
        _pump = pump;
        _end = end;
        _sending = SendAsync();
        if (pump.IsCompleted)
        {
            // Nothing can follow the end marker, so a write must throw.
            _pipe.Writer.Complete();
        }
    }

    /// <summary>Whether a drain gave up on the peer, so that a write to it may still be blocked.</summary>
    public bool HasStalled { get; private set; }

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

    public override void Complete(Exception? exception = null) => Wait.Outcome(CompleteAsync(exception, Wait.Blocking));

    public override ValueTask CompleteAsync(Exception? exception = null) =>
        CompleteAsync(exception, Wait.Async(CancellationToken.None));

    /// <summary>Takes no more, and waits until what it holds, flushed or not, has been sent.</summary>
    /// <param name="stallLimit">How long the peer may take nothing. The sending half then fails.</param>
    /// <param name="wait">Its token stops the sending, which also fails that half.</param>
    public async ValueTask DrainAsync(TimeSpan stallLimit, Wait wait)
    {
        _pipe.Writer.Complete();
        int progress = _pump.Progress;
        while (!await HasSentAllAsync(wait.Within(stallLimit)).ConfigureAwait(false))
        {
            if (_pump.Progress == progress)
            {
                HasStalled = true;
                throw GiveUp(new IOException($"The peer took nothing for {stallLimit.TotalSeconds} s, so data was left unsent."));
            }

            progress = _pump.Progress;
        }

        _failure?.Throw();
    }

    private async ValueTask<bool> HasSentAllAsync(Wait wait)
    {
        try
        {
            return _sending.IsCompleted || await wait.ForAsync(_sending).ConfigureAwait(false);
        }
        catch (OperationCanceledException canceled)
        {
            throw GiveUp(canceled);
        }
    }

    private Exception GiveUp(Exception reason)
    {
        _pump.Abandon(reason);
        _giveUp.Cancel();
        return reason;
    }

    private async ValueTask CompleteAsync(Exception? exception, Wait wait)
    {
        await _end(exception, wait).ConfigureAwait(false);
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
                if (!result.Buffer.IsEmpty)
                {
                    foreach (ReadOnlyMemory<byte> segment in result.Buffer)
                    {
                        await _pump.WriteAsync(segment, _giveUp.Token).ConfigureAwait(false);
                    }

                    await _pump.FlushAsync(Wait.Async(_giveUp.Token)).ConfigureAwait(false);
                }

                reader.AdvanceTo(result.Buffer.End);
            }
            while (!result.IsCompleted);

            reader.Complete();
        }
        catch (Exception exception)
        {
            // These bytes are lost even if the pump only refused them, so no end marker may follow.
            _pump.Abandon(exception);

            // A pipe tells its writer that the reader has gone by the result of a flush, and not by an exception.
            _failure = _pump.IsReaderGone ? null : ExceptionDispatchInfo.Capture(exception);
            reader.Complete(_failure?.SourceException);
        }
    }
}
