using System.Runtime.CompilerServices;
using HammingStream.Formats;

namespace HammingStream.Streams.Writing;

/// <summary>Output to a <see cref="Stream"/>, through a pooled buffer. Each send is one inner write.</summary>
internal sealed class StreamSink(Stream stream) : ISink
{
    private readonly ByteQueue _buffer = new();
    private ArraySegment<byte> _room;
    private bool _lastByteIsProvisional;

    public bool IsReaderGone => false;

    public bool IsBorrowedPipe => false;

    public Span<byte> GetSpan(int sizeHint) => _room = _buffer.Reserve(sizeHint).Slice(0, sizeHint);

    public void Send(int count)
    {
        if (count > 0)
        {
            StepBack();
            stream.Write(_room.Array!, _room.Offset, count);
        }
    }

    public ValueTask SendAsync(int count, CancellationToken cancellationToken)
    {
        if (count == 0)
        {
            return default;
        }

        StepBack();
        return stream.WriteAsync(_room.AsMemory(0, count), cancellationToken);
    }

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder))]
    public async ValueTask FlushAsync(byte? provisional, Wait wait)
    {
        bool pad = provisional is not null && !_lastByteIsProvisional && stream.CanSeek;
        GetSpan(1)[0] = provisional ?? 0;
        if (wait.Blocks)
        {
            Send(pad ? 1 : 0);
        }
        else
        {
            await SendAsync(pad ? 1 : 0, wait.CancellationToken).ConfigureAwait(false);
        }

        await stream.FlushAsync(wait).ConfigureAwait(false);
        _lastByteIsProvisional |= pad;
    }

    public void StopWaitingForReader()
    {
    }

    public void Rest()
    {
        _buffer.Release();
        _room = default;
    }

    public void Interrupt()
    {
    }

    public ValueTask CloseAsync(Exception? fault, Wait wait)
    {
        // A serial port may still be sending from the buffer of a failed write, so that one stays out of the pool.
        if (fault is null)
        {
            Rest();
        }

        return default;
    }

    // Done by the next send and not by the flush, so that a flushed stream stands at its end. By then the inner stream
    // has been flushed, so the seek has nothing to write and does no blocking I/O.
    private void StepBack()
    {
        if (_lastByteIsProvisional)
        {
            stream.Seek(-1, SeekOrigin.Current);
            _lastByteIsProvisional = false;
        }
    }
}
