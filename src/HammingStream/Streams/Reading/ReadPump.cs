using System.Runtime.CompilerServices;
using HammingStream.Formats;

namespace HammingStream.Streams.Reading;

/// <summary>The read loop: moves bytes from a source, through a transcoder, to the caller.</summary>
internal sealed class ReadPump(ISource source, Transcoder transcoder) : Pump(transcoder)
{
    // Output of a read that an event handler's exception cut short. The next read delivers it.
    private readonly ByteQueue _undelivered = new();

    public int UndeliveredBytes => _undelivered.Length;

    public int Read(Span<byte> destination)
    {
        Enter();
        try
        {
            int count;
            while (!TryRead(destination, out count))
            {
                source.Fill(Transcoder.SuggestInputSize(destination.Length));
            }

            return count;
        }
        finally
        {
            Exit();
        }
    }

    public ValueTask<int> ReadAsync(Memory<byte> destination, CancellationToken cancellationToken)
    {
        if (cancellationToken.IsCancellationRequested)
        {
            return ValueTask.FromCanceled<int>(cancellationToken);
        }

        Enter();
        return ReadEnteredAsync(destination, cancellationToken);
    }

    /// <summary>Runs work that uses the source and the transcoder, such as a seek, as a call of its own.</summary>
    public long RunAlone<T>(T state, Func<T, long> work)
    {
        Enter();
        try
        {
            return work(state);
        }
        finally
        {
            Exit();
        }
    }

    public void DropUndelivered() => _undelivered.Clear();

    protected override void Interrupt() => source.Interrupt();

    protected override ValueTask ReleaseAsync(bool sync, bool interrupted)
    {
        _undelivered.Release();
        Transcoder.Dispose();
        return source.CloseAsync(sync);
    }

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    private async ValueTask<int> ReadEnteredAsync(Memory<byte> destination, CancellationToken cancellationToken)
    {
        try
        {
            int count;
            while (!TryRead(destination.Span, out count))
            {
                // The inner stream may ignore the token.
                cancellationToken.ThrowIfCancellationRequested();
                await source.FillAsync(Transcoder.SuggestInputSize(destination.Length), cancellationToken).ConfigureAwait(false);
            }

            return count;
        }
        finally
        {
            Exit();
        }
    }

    /// <summary>Does all that needs no I/O. Returns false if the read cannot finish without more input.</summary>
    private bool TryRead(Span<byte> destination, out int count)
    {
        if (!_undelivered.IsEmpty)
        {
            count = _undelivered.MoveTo(destination);
            return true;
        }

        count = 0;
        TranscodeStatus status = default;
        try
        {
            do
            {
                ReadOnlySpan<byte> input = source.Peek(out InputState state);
                status = Transcoder.Transcode(input, destination[count..], state, out int consumed, out int written);
                source.Consume(consumed);
                count += written;
            }
            while (status == TranscodeStatus.NeedInput ? source.HasInput : status == TranscodeStatus.Break && count == 0);
        }
        finally
        {
            source.Settle(finished: status == TranscodeStatus.Done);
        }

        if (Transcoder.Events?.TakeHandlerException() is { } exception)
        {
            _undelivered.Append(destination[..count]);
            exception.Throw();
        }

        if (count == 0 && status == TranscodeStatus.Invalid)
        {
            Transcoder.Error!.Throw();
        }

        return count > 0 || status != TranscodeStatus.NeedInput;
    }
}
