using HammingStream.Link.Protocol;

namespace HammingStream.Link;

/// <summary>The program's view of one connection, and what passes from it to the next.</summary>
internal sealed class Session(StateLock state, Connection connection)
{
    private readonly TaskCompletionSource<bool> _closed = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Connection Connection => connection;

    public Task Closed => _closed.Task;

    public SendingHalf Sending { get; } = new(state, connection);

    public ReceivingHalf Receiving { get; } = new(state, connection);

    /// <summary>Whether a stream reads this connection, whose bytes must then not be joined to the next one's.</summary>
    public bool HasStream { get; set; }

    /// <summary>Whether the program has read up to the peer's end marker, in a connection that is still open.</summary>
    public bool IsEndedByPeer
    {
        get
        {
            lock (state)
            {
                return Receiving.KnowsOfEnd && connection.Failure is null;
            }
        }
    }

    public async ValueTask WaitForPeerAsync(CancellationToken cancellationToken) =>
        await state.WaitUntilAsync(IsConnected, Wait.Async(cancellationToken)).ConfigureAwait(false);

    /// <summary>Ends <see cref="Closed"/> if the connection has ended. The lock must be held.</summary>
    public void NoteChange()
    {
        if (connection.Failure is not { } failure || Closed.IsCompleted)
        {
            return;
        }

        int unconfirmed = connection.Outbox.UnconfirmedMessages;
        bool isOrderly = failure == Failure.Closed || (failure == Failure.PeerClosed && connection.Inbox.HasEndMarker);
        if (isOrderly && unconfirmed == 0)
        {
            _closed.SetResult(true);
            return;
        }

        _closed.SetException(failure.ToException(unconfirmed));

        // A program need not look at the task, so its exception must not count as unobserved.
        _ = Closed.Exception;
    }

    /// <summary>Makes the session that follows this one, which has failed. The lock must be held.</summary>
    /// <exception cref="HammingLinkException">Messages may be lost, and no call has said so until now.</exception>
    public Session FollowWith(Func<Connection> takeNext)
    {
        if (connection.Outbox.UnconfirmedMessages > 0 && !Sending.KnowsOfFailure && !Receiving.KnowsOfFailure)
        {
            Sending.ThrowIfFailed();
        }

        NoteChange();

        // The peer was told that the unread messages arrived, so they must not vanish.
        Connection next = takeNext();
        if (!HasStream)
        {
            next.Inbox.Inherit(connection.Inbox);
        }

        return new Session(state, next);
    }

    private bool IsConnected()
    {
        if (!connection.HasConnected && connection.Failure is { } failure)
        {
            throw failure.ToException(unconfirmedMessages: 0);
        }

        return connection.HasConnected;
    }
}
