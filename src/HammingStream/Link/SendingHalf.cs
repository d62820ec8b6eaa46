using HammingStream.Link.Protocol;

namespace HammingStream.Link;

/// <summary>The program's calls that send on one connection, flush it and end it.</summary>
internal sealed class SendingHalf(StateLock state, Connection connection)
{
    // A message is delivered only when it is whole, so a stream's are short. A write is queued a few at a time.
    private const int LongestStreamMessage = 4 * 1024;
    private const int LongestStreamStep = 64 * 1024;

    private readonly CallQueue _calls = new(state);
    private int _sendsUnderWay;
    private bool _isClosing;

    /// <summary>Whether one of these calls has thrown the connection's failure, or the program has aborted.</summary>
    public bool KnowsOfFailure { get; private set; }

    private Outbox Outbox => connection.Outbox;

    public ValueTask SendAsync(ReadOnlyMemory<byte> message, Wait wait) => RunSendAsync(wait, () =>
    {
        if (!CanSend())
        {
            return false;
        }

        if (message.Length > connection.PeerMaxMessageSize)
        {
            throw new ArgumentException(
                $"A message of {message.Length} bytes is too long: "
                + $"the peer's MaxMessageSize is {connection.PeerMaxMessageSize}.",
                nameof(message));
        }

        if (!Outbox.HasRoom)
        {
            return false;
        }

        Outbox.Add(message.Span);
        return true;
    });

    /// <summary>Sends bytes as any number of messages.</summary>
    public async ValueTask WriteAsync(ReadOnlyMemory<byte> bytes, Wait wait)
    {
        ReadOnlyMemory<byte> rest = bytes;
        try
        {
            await RunSendAsync(wait, () =>
            {
                while (CanSend() && Outbox.HasRoom && !rest.IsEmpty)
                {
                    int count = Math.Min(rest.Length, Math.Min(LongestStreamStep, Outbox.Capacity));
                    AddAsMessages(rest.Span[..count]);
                    rest = rest[count..];
                }

                return rest.IsEmpty;
            }).ConfigureAwait(false);
        }
        catch when (rest.Length < bytes.Length)
        {
            // The caller cannot know how much was sent, so nothing may follow it, and no end marker may pass it as whole.
            Abort(Failure.WriteCutShort);
            throw;
        }
    }

    /// <param name="completes">Whether to send the end marker first.</param>
    /// <param name="cancellationToken">Stops the wait.</param>
    public async Task FlushAsync(bool completes, CancellationToken cancellationToken)
    {
        var wait = Wait.Async(cancellationToken);
        long end = 0;
        await RunSendAsync(wait, () =>
        {
            if (!IsSettledByPeer())
            {
                ThrowIfFailed();
            }

            if (completes)
            {
                Outbox.Complete();
            }

            end = Outbox.End;
            return true;
        }).ConfigureAwait(false);

        // Out of the queue, so that other sends can go on meanwhile.
        await state.WaitUntilAsync(IsConfirmed, wait).ConfigureAwait(false);

        bool IsConfirmed()
        {
            if (Outbox.Confirmed >= end || IsSettledByPeer())
            {
                return true;
            }

            ThrowIfFailed();
            return false;
        }
    }

    public void Abort(Failure failure)
    {
        lock (state)
        {
            connection.Close(failure);
            KnowsOfFailure = true;
            state.WakeAll();
        }
    }

    /// <summary>Completes, waits for as long as the peer goes on taking data, and then closes the connection.</summary>
    /// <param name="patience">How many milliseconds may pass in which the peer confirms nothing.</param>
    /// <param name="blocks">Whether to block.</param>
    /// <param name="cancellationToken">Stops the wait, and leaves the connection completed but open.</param>
    /// <returns>What to throw if messages were left unconfirmed, and the program has not been told.</returns>
    public async ValueTask<HammingLinkException?> CloseAsync(int patience, bool blocks, CancellationToken cancellationToken)
    {
        long confirmed = -1;
        bool isOver = false;
        bool TryProgress()
        {
            _isClosing = true;
            if (_sendsUnderWay == 0)
            {
                Outbox.Complete();
            }

            bool isDelivered = Outbox.IsCompleted && Outbox.Confirmed == Outbox.End;
            bool hasMoved = Outbox.Confirmed > confirmed;
            confirmed = Outbox.Confirmed;
            isOver = isDelivered || connection.Failure is not null || !connection.HasConnected;
            return isOver || hasMoved;
        }

        bool isMoving = true;
        while (isMoving && !isOver)
        {
            int milliseconds = (int)Math.Min(patience + (1000 * connection.LineAllowance), int.MaxValue);
            var wait = new Wait(blocks, milliseconds, cancellationToken);
            isMoving = await state.WaitUntilAsync(TryProgress, wait).ConfigureAwait(false);
        }

        lock (state)
        {
            connection.Close(isMoving ? Failure.Closed : Failure.PeerStalled);
            state.WakeAll();
            bool mustTell = Outbox.UnconfirmedMessages > 0 && !KnowsOfFailure;
            KnowsOfFailure = true;
            return mustTell ? connection.Failure!.ToException(Outbox.UnconfirmedMessages) : null;
        }
    }

    /// <summary>The lock must be held.</summary>
    public void ThrowIfFailed()
    {
        if (connection.Failure is { } failure)
        {
            KnowsOfFailure = true;
            throw failure.ToException(Outbox.UnconfirmedMessages);
        }
    }

    private async ValueTask RunSendAsync(Wait wait, Func<bool> tryStep)
    {
        Interlocked.Increment(ref _sendsUnderWay);
        try
        {
            await _calls.RunAsync(wait, tryStep).ConfigureAwait(false);
        }
        finally
        {
            lock (state)
            {
                Interlocked.Decrement(ref _sendsUnderWay);
                if (_isClosing)
                {
                    state.WakeAll();
                }
            }
        }
    }

    private void AddAsMessages(ReadOnlySpan<byte> bytes)
    {
        int longest = Math.Min(LongestStreamMessage, connection.PeerMaxMessageSize);
        for (int start = 0; start < bytes.Length; start += longest)
        {
            Outbox.Add(bytes.Slice(start, Math.Min(longest, bytes.Length - start)));
        }
    }

    private bool CanSend()
    {
        ThrowIfFailed();
        if (Outbox.IsCompleted)
        {
            throw new InvalidOperationException("The link has been completed, so nothing more can be sent.");
        }

        return connection.HasConnected;
    }

    // A peer that has closed with every message confirmed needs no end marker.
    private bool IsSettledByPeer() => connection.Failure == Failure.PeerClosed && Outbox.UnconfirmedMessages == 0;
}
