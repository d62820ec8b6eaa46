using System.IO.Pipelines;
using System.Runtime.CompilerServices;

namespace HammingStream.Streams.Writing;

/// <summary>Output straight into a pipe's memory. Each send flushes the pipe, which is what applies its back-pressure.</summary>
internal sealed class PipeSink(PipeWriter writer, bool leaveOpen) : ISink
{
    public Span<byte> GetSpan(int sizeHint) => writer.GetSpan(sizeHint);

    public void Send(int count)
    {
        writer.Advance(count);
        if (count > 0)
        {
            Check(Completed.WaitFor(writer.FlushAsync()));
        }
    }

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder))]
    public async ValueTask SendAsync(int count, CancellationToken cancellationToken)
    {
        writer.Advance(count);
        if (count > 0)
        {
            Check(await writer.FlushAsync(cancellationToken).ConfigureAwait(false));
        }
    }

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder))]
    public async ValueTask FlushAsync(byte? provisional, bool sync, CancellationToken cancellationToken)
    {
        ValueTask<FlushResult> flush = writer.FlushAsync(cancellationToken);
        FlushResult result = sync ? Completed.WaitFor(flush) : await flush.ConfigureAwait(false);

        // Everything was sent before, so a reader that has left since then missed nothing.
        Check(new FlushResult(result.IsCanceled, isCompleted: false));
    }

    public void Interrupt() => writer.CancelPendingFlush();

    public ValueTask CloseAsync(Exception? fault, bool sync)
    {
        if (!leaveOpen && sync)
        {
            writer.Complete(fault);
        }

        return leaveOpen || sync ? default : writer.CompleteAsync(fault);
    }

    private static void Check(FlushResult result)
    {
        if (result.IsCanceled)
        {
            throw new OperationCanceledException("The write to the pipe was canceled.");
        }

        if (result.IsCompleted)
        {
            throw new IOException("The pipe's reader has gone away, so the data cannot be delivered.");
        }
    }
}
