using System.IO.Pipelines;

namespace HammingStream.Streams.Writing;

/// <summary>A pipe over a stream's writing half. Its completion ends that half alone, and a failure is not passed off as an end.</summary>
internal sealed class CompletingPipeWriter(Stream stream, WritePump pump, int bufferSize) : PipeWriter
{
    private readonly PipeWriter _buffered = Create(stream, new StreamPipeWriterOptions(minimumBufferSize: bufferSize, leaveOpen: true));

    public override bool CanGetUnflushedBytes => _buffered.CanGetUnflushedBytes;

    public override long UnflushedBytes => _buffered.UnflushedBytes;

    public override Memory<byte> GetMemory(int sizeHint = 0) => _buffered.GetMemory(sizeHint);

    public override Span<byte> GetSpan(int sizeHint = 0) => _buffered.GetSpan(sizeHint);

    public override void Advance(int bytes) => _buffered.Advance(bytes);

    public override void CancelPendingFlush() => _buffered.CancelPendingFlush();

    public override ValueTask<FlushResult> FlushAsync(CancellationToken cancellationToken = default) => _buffered.FlushAsync(cancellationToken);

    public override ValueTask<FlushResult> WriteAsync(ReadOnlyMemory<byte> source, CancellationToken cancellationToken = default) =>
        _buffered.WriteAsync(source, cancellationToken);

    public override void Complete(Exception? exception = null) => Completed.Observe(CompleteAsync(exception, sync: true));

    public override ValueTask CompleteAsync(Exception? exception = null) => CompleteAsync(exception, sync: false);

    private async ValueTask CompleteAsync(Exception? exception, bool sync)
    {
        if (exception is not null)
        {
            pump.Abandon(exception);
        }

        // Given an exception, the buffer is dropped and not written.
        bool usable = pump.Fault is null && stream.CanWrite;
        Exception? reason = usable ? null : pump.Fault ?? new ObjectDisposedException(stream.GetType().FullName);
        if (sync)
        {
            _buffered.Complete(reason);
        }
        else
        {
            await _buffered.CompleteAsync(reason).ConfigureAwait(false);
        }

        if (usable)
        {
            await pump.CompleteAsync(sync, CancellationToken.None).ConfigureAwait(false);
        }
    }
}
