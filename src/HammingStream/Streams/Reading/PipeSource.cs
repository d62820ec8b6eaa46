using System.Buffers;
using System.IO.Pipelines;
using System.Runtime.CompilerServices;
using HammingStream.Formats;

namespace HammingStream.Streams.Reading;

/// <summary>Input straight from a pipe's segments. Between calls the pipe is never left in the middle of a read.</summary>
internal sealed class PipeSource(PipeReader reader, bool leaveOpen) : ISource
{
    private ReadOnlySequence<byte> _unread;
    private bool _reading;
    private bool _leftInPipe;
    private bool _interrupted;
    private InputState _afterUnread = InputState.Paused;

    public bool HasInput => !_unread.IsEmpty;

    public bool IsBorrowedPipe => leaveOpen;

    public void Fill(FillRequest request) => Accept(Wait.Outcome(reader.ReadAsync()));

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder))]
    public async ValueTask FillAsync(FillRequest request, CancellationToken cancellationToken) =>
        Accept(await reader.ReadAsync(cancellationToken).ConfigureAwait(false));

    public ReadOnlySpan<byte> Peek(out InputState state)
    {
        foreach (ReadOnlyMemory<byte> segment in _unread)
        {
            if (!segment.IsEmpty)
            {
                state = segment.Length == _unread.Length ? _afterUnread : InputState.Continues;
                return segment.Span;
            }
        }

        state = _leftInPipe ? InputState.Continues : _afterUnread;
        return default;
    }

    public void Consume(int count) => _unread = _unread.Slice(count);

    public void Settle(bool finished)
    {
        if (_reading)
        {
            SequencePosition consumed = _unread.Start;
            (_leftInPipe, _reading, _unread) = (HasInput, false, default);
            reader.AdvanceTo(consumed);
        }
    }

    // A pipe that has been completed stays so.
    public void ForgetEnd()
    {
    }

    public void Interrupt()
    {
        _interrupted = true;
        reader.CancelPendingRead();
    }

    public ValueTask CloseAsync(Exception? fault, Wait wait)
    {
        Settle(finished: false);
        if (leaveOpen && _interrupted)
        {
            UseUpCancellation();
        }

        if (!leaveOpen && wait.Blocks)
        {
            reader.Complete(fault);
        }

        return leaveOpen || wait.Blocks ? default : reader.CompleteAsync(fault);
    }

    // If the read ended before our cancellation reached it, the pipe keeps that for its next reader.
    private void UseUpCancellation()
    {
        try
        {
            if (reader.TryRead(out ReadResult result))
            {
                reader.AdvanceTo(result.Buffer.Start);
            }
        }
        catch (Exception)
        {
            // The pipe has failed, and will tell its next reader the same.
        }
    }

    private void Accept(ReadResult result)
    {
        if (result.IsCanceled)
        {
            reader.AdvanceTo(result.Buffer.Start);
            throw new OperationCanceledException("The read from the pipe was canceled.");
        }

        (_unread, _reading, _leftInPipe) = (result.Buffer, true, false);
        _afterUnread = result.IsCompleted ? InputState.Ended : InputState.Paused;
    }
}
