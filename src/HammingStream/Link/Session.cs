using System.Diagnostics.CodeAnalysis;
using HammingStream.Link.Protocol;

namespace HammingStream.Link;

/// <summary>The program's calls on one connection. Each waits for the state that it needs, and then acts in one step.</summary>
[SuppressMessage("Design", "CA1001", Justification = "A SemaphoreSlim holds nothing unless its wait handle is used.")]
internal sealed class Session(StateLock state, Connection connection)
{
    // A message is delivered only when it is whole, so a stream's are short. A write is queued a few at a time.
    private const int LongestStreamMessage = 4 * 1024;
    private const int LongestStreamStep = 64 * 1024;

    // These keep overlapping calls in the order in which they were made.
    private readonly SemaphoreSlim _sendOrder = new(1);
    private readonly SemaphoreSlim _receiveOrder = new(1);

    private int _sendsUnderWay;
    private bool _isClosing;
    private bool _hasToldSenderOfFailure;
    private bool _hasToldReaderOfFailure;
    private bool _hasToldReaderOfEnd;

    public Connection Connection => connection;

    /// <summary>Whether a stream reads this connection, whose bytes must then not be joined to the next one's.</summary>
    public bool HasStream { get; set; }

    /// <summary>Whether the program has read up to the peer's end marker, in a connection that is still open.</summary>
    public bool IsEndedByPeer
    {
        get
        {
            lock (state)
            {
                return _hasToldReaderOfEnd && connection.Failure is null;
            }
        }
    }

    private Outbox Outbox => connection.Outbox;

    private Inbox Inbox => connection.Inbox;

    /// <summary>Makes the next connection's session. The peer was told that our unread messages arrived, so it gets them.</summary>
    /// <exception cref="HammingLinkException">Messages may have been lost, and no call has said so. It throws only once.</exception>
    public Session FollowWith(Func<Connection> takeNext)
    {
        if (Outbox.UnconfirmedMessages > 0 && !_hasToldSenderOfFailure && !_hasToldReaderOfFailure)
        {
            ThrowToSenderIfFailed();
        }

        Connection next = takeNext();
        if (!HasStream)
        {
            next.Inbox.Inherit(Inbox);
        }

        return new Session(state, next);
    }

    public async ValueTask WaitForPeerAsync(Wait wait) => await state.WaitUntilAsync(IsConnected, wait).ConfigureAwait(false);

    public ValueTask SendAsync(ReadOnlyMemory<byte> message, Wait wait) => RunSendAsync(wait, () =>
    {
        if (!CanSend())
        {
            return false;
        }

        if (message.Length > connection.PeerMaxMessageSize)
        {
            throw new ArgumentException(
                $"A message of {message.Length} bytes is too long: the peer's MaxMessageSize is {connection.PeerMaxMessageSize}.",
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
                    int count = Math.Min(rest.Length, LongestStreamStep);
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
    /// <param name="wait">How to wait.</param>
    public async ValueTask FlushAsync(bool completes, Wait wait)
    {
        long end = 0;
        await RunSendAsync(wait, () =>
        {
            if (!IsSettledByPeer())
            {
                ThrowToSenderIfFailed();
            }

            if (completes)
            {
                Outbox.Complete();
            }

            end = Outbox.End;
            return true;
        }).ConfigureAwait(false);

        await RunAsync(wait, () =>
        {
            if (Outbox.Confirmed >= end || IsSettledByPeer())
            {
                return true;
            }

            ThrowToSenderIfFailed();
            return false;
        }).ConfigureAwait(false);
    }

    public async ValueTask<byte[]?> ReceiveAsync(Wait wait)
    {
        byte[]? message = null;
        await RunInOrderAsync(_receiveOrder, wait, () => Inbox.TryTake(out message) || HasReadAll()).ConfigureAwait(false);
        return message;
    }

    public async ValueTask<int> ReadAsync(Memory<byte> buffer, Wait wait)
    {
        int count = 0;
        await RunInOrderAsync(_receiveOrder, wait, () =>
        {
            if (!Inbox.SeekBytes())
            {
                return HasReadAll();
            }

            count = Inbox.Read(buffer.Span);
            return true;
        }).ConfigureAwait(false);
        return count;
    }

    public void Abort(Failure failure)
    {
        lock (state)
        {
            connection.Close(failure);
            _hasToldSenderOfFailure = true;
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
            bool mustTell = Outbox.UnconfirmedMessages > 0 && !_hasToldSenderOfFailure;
            _hasToldSenderOfFailure = true;
            return mustTell ? ExceptionFor(connection.Failure!) : null;
        }
    }

    private async ValueTask RunSendAsync(Wait wait, Func<bool> tryStep)
    {
        Interlocked.Increment(ref _sendsUnderWay);
        try
        {
            await RunInOrderAsync(_sendOrder, wait, tryStep).ConfigureAwait(false);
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

    private async ValueTask RunInOrderAsync(SemaphoreSlim order, Wait wait, Func<bool> tryStep)
    {
        if (!await wait.EnterAsync(order).ConfigureAwait(false))
        {
            throw new TimeoutException();
        }

        try
        {
            await RunAsync(wait, tryStep).ConfigureAwait(false);
        }
        finally
        {
            order.Release();
        }
    }

    private async ValueTask RunAsync(Wait wait, Func<bool> tryStep)
    {
        if (!await state.WaitUntilAsync(tryStep, wait).ConfigureAwait(false))
        {
            throw new TimeoutException();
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

    private bool IsConnected()
    {
        if (!connection.HasConnected && connection.Failure is { } failure)
        {
            throw ExceptionFor(failure);
        }

        return connection.HasConnected;
    }

    private bool CanSend()
    {
        ThrowToSenderIfFailed();
        if (Outbox.IsCompleted)
        {
            throw new InvalidOperationException("The link has been completed, so nothing more can be sent.");
        }

        return connection.HasConnected;
    }

    // A peer that has closed with every message confirmed needs no end marker.
    private bool IsSettledByPeer() => connection.Failure == Failure.PeerClosed && Outbox.UnconfirmedMessages == 0;

    /// <summary>For an inbox that is empty: whether that is for good. It throws if the end can no longer come.</summary>
    private bool HasReadAll()
    {
        if (!Inbox.HasEndMarker && connection.Failure is { } failure)
        {
            _hasToldReaderOfFailure = true;
            throw ExceptionFor(failure);
        }

        _hasToldReaderOfEnd = Inbox.HasEndMarker;
        return Inbox.HasEndMarker;
    }

    private void ThrowToSenderIfFailed()
    {
        if (connection.Failure is { } failure)
        {
            _hasToldSenderOfFailure = true;
            throw ExceptionFor(failure);
        }
    }

    private HammingLinkException ExceptionFor(Failure failure)
    {
        int unconfirmed = Outbox.UnconfirmedMessages;
        string fate = unconfirmed switch
        {
            0 => "",
            1 => " The last message that was sent may not have arrived.",
            _ => $" The last {unconfirmed} messages that were sent may not have arrived.",
        };
        return new HammingLinkException(failure.Error, failure.Message + fate, unconfirmed, failure.Cause);
    }
}
