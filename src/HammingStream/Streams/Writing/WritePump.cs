using System.Runtime.CompilerServices;
using HammingStream.Formats;

namespace HammingStream.Streams.Writing;

/// <summary>
/// The write loop: moves the caller's bytes through a transcoder to a sink. After a failure nobody knows how much the
/// sink took, so the pump refuses to go on.
/// </summary>
/// <param name="sink">Where the output goes.</param>
/// <param name="transcoder">What makes the output.</param>
/// <param name="afterWrite">Whether a write may leave output for later, or counts as a pause.</param>
internal sealed class WritePump(ISink sink, Transcoder transcoder, InputState afterWrite) : Pump(transcoder)
{
    private bool _completed;
    private int _steps;

    /// <summary>Whether the output has been given its end.</summary>
    public bool IsCompleted => _completed;

    /// <summary>The number of the caller's bytes that have been taken.</summary>
    public long BytesTaken { get; private set; }

    /// <summary>A number that changes whenever the sink has taken one piece of output and is given the next.</summary>
    public int Progress => Volatile.Read(ref _steps);

    /// <summary>Whether the output has been given its end, or never will be.</summary>
    public bool IsFinished => _completed || Fault is not null || IsClosed;

    /// <summary>Whether written bytes may still be in a buffer of the inner stream's.</summary>
    public bool HasUnflushedWrites { get; private set; }

    /// <inheritdoc cref="ISink.IsReaderGone"/>
    public bool IsReaderGone => sink.IsReaderGone;

    protected override bool BorrowsPipe => sink.IsBorrowedPipe;

    public void Write(ReadOnlySpan<byte> source)
    {
        if (FaultToReport() is { } fault)
        {
            throw fault;
        }

        Begin(writing: true);
        try
        {
            Move(source, afterWrite);
            Settle(afterWrite, flushed: false);
        }
        catch (Exception exception)
        {
            Abandon(exception);
            throw;
        }
        finally
        {
            End();
        }
    }

    public ValueTask WriteAsync(ReadOnlyMemory<byte> source, CancellationToken cancellationToken) =>
        StartAsync(source, afterWrite, flush: false, Wait.Async(cancellationToken));

    public ValueTask FlushAsync(Wait wait) => StartAsync(default, InputState.Paused, flush: true, wait);

    public ValueTask CompleteAsync(Wait wait) => StartAsync(default, InputState.Ended, flush: true, wait);

    /// <inheritdoc cref="ISink.StopWaitingForReader"/>
    public void StopWaitingForReader() => sink.StopWaitingForReader();

    protected override void Interrupt() => sink.Interrupt();

    protected override async ValueTask ReleaseAsync(Wait wait, bool interrupted)
    {
        try
        {
            if (interrupted && !_completed)
            {
                Abandon(new IOException("The writing stream was disposed in the middle of a call."));
            }

            if (Fault is null && !_completed)
            {
                await RunAsync(default, InputState.Ended, flush: true, entered: false, wait).ConfigureAwait(false);
                Transcoder.Events?.TakeHandlerException()?.Throw();
            }
        }
        finally
        {
            Transcoder.Dispose();
            await sink.CloseAsync(Fault, wait).ConfigureAwait(false);
        }
    }

    private ValueTask StartAsync(ReadOnlyMemory<byte> source, InputState state, bool flush, Wait wait)
    {
        // Nothing has been sent yet, so this is no fault.
        if (wait.CancellationToken.IsCancellationRequested)
        {
            return ValueTask.FromCanceled(wait.CancellationToken);
        }

        if (FaultToReport() is { } fault)
        {
            return ValueTask.FromException(fault);
        }

        Begin(writing: !flush);
        return RunAsync(source, state, flush, entered: true, wait);
    }

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder))]
    private async ValueTask RunAsync(ReadOnlyMemory<byte> source, InputState state, bool flush, bool entered, Wait wait)
    {
        try
        {
            if (_completed)
            {
                return;
            }

            if (wait.Blocks)
            {
                Move(source.Span, state);
            }
            else
            {
                TranscodeStatus status;
                do
                {
                    status = Step(source.Span, state, out int consumed, out int written);
                    source = source[consumed..];
                    await sink.SendAsync(written, wait.CancellationToken).ConfigureAwait(false);
                }
                while (Continues(status));
            }

            if (flush)
            {
                await sink.FlushAsync(Transcoder.ProvisionalByte, wait).ConfigureAwait(false);
            }

            Settle(state, flush);
        }
        catch (Exception exception)
        {
            Abandon(exception);
            throw;
        }
        finally
        {
            if (entered)
            {
                End();
            }
        }
    }

    private void Move(ReadOnlySpan<byte> source, InputState state)
    {
        TranscodeStatus status;
        do
        {
            status = Step(source, state, out int consumed, out int written);
            source = source[consumed..];
            sink.Send(written);
        }
        while (Continues(status));
    }

    private TranscodeStatus Step(ReadOnlySpan<byte> source, InputState state, out int consumed, out int written)
    {
        // The stream may have been aborted since the call began.
        if (FaultToReport() is { } fault)
        {
            throw fault;
        }

        _steps++;
        Span<byte> room = sink.GetSpan(Transcoder.SuggestOutputSize(source.Length, state));
        TranscodeStatus status = Transcoder.Transcode(source, room, state, out consumed, out written);
        BytesTaken += consumed;
        return status;
    }

    private void Settle(InputState state, bool flushed)
    {
        _completed = state == InputState.Ended;
        HasUnflushedWrites = !flushed;
        if (state != InputState.Continues)
        {
            sink.Rest();
        }
    }

    private bool Continues(TranscodeStatus status)
    {
        if (status == TranscodeStatus.Invalid)
        {
            Transcoder.Error!.Throw();
        }

        return status is TranscodeStatus.OutputFull or TranscodeStatus.Break;
    }

    private Exception? FaultToReport() => Fault switch
    {
        null => null,
        InvalidDataException fault => new InvalidDataException(fault.Message, fault),
        var fault => new IOException($"The stream has failed, so its output is incomplete: {fault.Message}", fault),
    };

    private void Begin(bool writing)
    {
        Enter();
        if (writing && _completed)
        {
            Exit();
            throw new InvalidOperationException("The stream has been completed, so nothing more can be written.");
        }
    }

    // A handler's exception comes after the whole call's work, and is no fault.
    private void End()
    {
        var handlerException = Transcoder.Events?.TakeHandlerException();
        Exit();
        if (Fault is null)
        {
            handlerException?.Throw();
        }
    }
}
