using System.Diagnostics;
using System.Runtime.CompilerServices;
using HammingStream.Formats;

namespace HammingStream.Streams.Reading;

/// <summary>The read loop: moves bytes from a source, through a transcoder, to the caller.</summary>
internal sealed class ReadPump(ISource source, Transcoder transcoder) : Pump(transcoder)
{
    // Output of a read that an event handler's exception cut short. The next read delivers it.
    private ByteQueue? _undelivered;

    public int UndeliveredBytes => _undelivered?.Length ?? 0;

    /// <summary>The read timeout, if the source is a stream that may keep a read waiting.</summary>
    public ReadTimeouts? Timeouts => (source as StreamSource)?.Timeouts;

    /// <summary>Runs in each read that gives data, after which the caller may not come back.</summary>
    public Action? DataRead { get; set; }

    protected override bool BorrowsPipe => source.IsBorrowedPipe;

    public int Read(Span<byte> destination)
    {
        ThrowIfAborted();
        Enter();
        try
        {
            long lastProgress = 0;
            int count;
            while (!TryRead(destination, out count))
            {
                source.Fill(RequestFor(destination.Length) with { TimeSpent = TimeWithoutProgress(ref lastProgress) });
                ThrowIfClosed();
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

        if (Fault is { } fault)
        {
            return ValueTask.FromException<int>(Aborted(fault));
        }

        Enter();
        return ReadEnteredAsync(destination, cancellationToken);
    }

    /// <summary>Runs work that uses the source and the transcoder, such as a seek, as a call of its own.</summary>
    public long RunAlone<T>(T state, Func<T, long> work)
    {
        ThrowIfAborted();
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

    public void DropUndelivered() => _undelivered?.Clear();

    protected override void Interrupt() => source.Interrupt();

    protected override ValueTask ReleaseAsync(Wait wait, bool interrupted)
    {
        _undelivered?.Release();
        Transcoder.Dispose();
        return source.CloseAsync(Fault, wait);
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
                await source.FillAsync(RequestFor(destination.Length), cancellationToken).ConfigureAwait(false);
                ThrowIfClosed();
            }

            return count;
        }
        finally
        {
            Exit();
        }
    }

    private static IOException Aborted(Exception fault) => new(fault.Message, fault);

    // Noise must not restart the timeout, but the rest of something that is really arriving may.
    private TimeSpan TimeWithoutProgress(ref long lastProgress)
    {
        if (Timeouts is null)
        {
            return TimeSpan.Zero;
        }

        long now = Stopwatch.GetTimestamp();
        if (lastProgress == 0 || Transcoder.IsMakingProgress)
        {
            lastProgress = now;
        }

        return Stopwatch.GetElapsedTime(lastProgress, now);
    }

    private FillRequest RequestFor(int length) => new(Transcoder.SuggestInputSize(length), IsZeroByteRead: length == 0);

    private void ThrowIfAborted()
    {
        if (Fault is { } fault)
        {
            throw Aborted(fault);
        }
    }

    // Closing a socket can make its pending read return 0, which must not be taken for the end of the input.
    private void ThrowIfClosed()
    {
        ThrowIfAborted();
        ObjectDisposedException.ThrowIf(IsClosed, typeof(Stream));
    }

    /// <summary>Does all that needs no I/O. Returns false if the read cannot finish without more input.</summary>
    private bool TryRead(Span<byte> destination, out int count)
    {
        if (_undelivered is { IsEmpty: false })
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

        if (count > 0)
        {
            DataRead?.Invoke();
        }

        if (Transcoder.Events?.TakeHandlerException() is { } exception)
        {
            _undelivered ??= new ByteQueue();
            _undelivered.Append(destination[..count]);
            exception.Throw();
        }

        if (count == 0 && status is TranscodeStatus.Done or TranscodeStatus.Invalid)
        {
            // The caller now learns of the end. Files grow and some ports return 0 on a timeout, so a later read asks again.
            source.ForgetEnd();
        }

        if (count == 0 && status == TranscodeStatus.Invalid)
        {
            Transcoder.Error!.Throw();
        }

        return count > 0 || status != TranscodeStatus.NeedInput;
    }
}
