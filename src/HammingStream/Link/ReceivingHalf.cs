using HammingStream.Link.Protocol;

namespace HammingStream.Link;

/// <summary>The program's calls that receive from one connection.</summary>
internal sealed class ReceivingHalf(StateLock state, Connection connection)
{
    private readonly CallQueue _calls = new(state);

    /// <summary>Whether one of these calls has thrown the connection's failure.</summary>
    public bool KnowsOfFailure { get; private set; }

    /// <summary>Whether one of these calls has reached the peer's end marker.</summary>
    public bool KnowsOfEnd { get; private set; }

    private Inbox Inbox => connection.Inbox;

    public async ValueTask<byte[]?> ReceiveAsync(Wait wait)
    {
        byte[]? message = null;
        await _calls.RunAsync(wait, () => Inbox.TryTake(out message) || HasReadAll()).ConfigureAwait(false);
        return message;
    }

    public async ValueTask<int> ReadAsync(Memory<byte> buffer, Wait wait)
    {
        int count = 0;
        await _calls.RunAsync(wait, () =>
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

    /// <summary>For an inbox that is empty: whether that is for good. It throws if the end can no longer come.</summary>
    private bool HasReadAll()
    {
        if (!Inbox.HasEndMarker && connection.Failure is { } failure)
        {
            KnowsOfFailure = true;
            throw failure.ToException(connection.Outbox.UnconfirmedMessages);
        }

        KnowsOfEnd = Inbox.HasEndMarker;
        return Inbox.HasEndMarker;
    }
}
