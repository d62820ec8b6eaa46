using System.Diagnostics.CodeAnalysis;

namespace HammingStream.Link.Protocol;

/// <summary>Cuts the received stream into messages, and holds them for the program.</summary>
/// <remarks>
/// When it is full, bytes stay in the window. That uses up the peer's room, and so holds the peer back.
/// </remarks>
internal sealed class Inbox(ReceiveWindow window, int maxMessageSize)
{
    private const int LeastCapacity = 64 * 1024;

    // About what an array and its place in the queue take, so that empty messages fill the inbox too.
    private const int CostOfMessage = 32;

    private readonly int _capacity = Math.Max(maxMessageSize, LeastCapacity);
    private readonly Queue<byte[]> _messages = new();
    private long _cost;
    private int _readFromFirst;

    private byte[]? _arriving;
    private int _arrivedLength;

    /// <summary>Whether the peer's end marker has been reached. Messages from before it may still be here.</summary>
    public bool HasEndMarker { get; private set; }

    /// <summary>
    /// The length that the peer gave a message, if that was more than this end takes or has memory for.
    /// </summary>
    public long? RefusedLength { get; private set; }

    private bool IsFull => _cost >= _capacity;

    public bool TryTake([NotNullWhen(true)] out byte[]? message)
    {
        if (_messages.Count == 0)
        {
            message = null;
            return false;
        }

        message = _readFromFirst == 0 ? _messages.Peek() : _messages.Peek().AsSpan(_readFromFirst).ToArray();
        DropFirst();
        return true;
    }

    /// <summary>
    /// Whether any byte can be read. Empty messages mean nothing to a reader of bytes, so this drops them.
    /// </summary>
    public bool SeekBytes()
    {
        while (_messages.Count > 0 && _messages.Peek().Length == 0)
        {
            DropFirst();
        }

        return _messages.Count > 0;
    }

    /// <summary>Reads the messages as one run of bytes, and returns the count.</summary>
    public int Read(Span<byte> destination)
    {
        int total = 0;
        while (total < destination.Length && SeekBytes())
        {
            ReadOnlySpan<byte> rest = _messages.Peek().AsSpan(_readFromFirst);
            int count = Math.Min(rest.Length, destination.Length - total);
            rest[..count].CopyTo(destination[total..]);
            total += count;
            _readFromFirst += count;
            if (count == rest.Length)
            {
                DropFirst();
            }
        }

        return total;
    }

    /// <summary>Takes over the messages that an earlier connection's inbox still has.</summary>
    public void Inherit(Inbox earlier)
    {
        while (earlier.TryTake(out byte[]? message))
        {
            Keep(message);
        }

        // Otherwise each new connection would add a window's worth to what is unread.
        window.AwaitsOldMessages = IsFull;
    }

    /// <summary>Takes what it can from the window.</summary>
    public void Fill() => FillTo(_capacity);

    /// <summary>Takes all that the window has, even if that is too much, so that the end marker is seen if it came.</summary>
    public void FillLast() => FillTo(long.MaxValue);

    private void FillTo(long capacity)
    {
        while (_arriving is not null || TryStartMessage(capacity))
        {
            _arrivedLength += window.Read(_arriving.AsSpan(_arrivedLength));
            if (_arrivedLength < _arriving.Length)
            {
                return;
            }

            Keep(_arriving);
            _arriving = null;
        }
    }

    [MemberNotNullWhen(true, nameof(_arriving))]
    private bool TryStartMessage(long capacity)
    {
        Span<byte> prefix = stackalloc byte[LengthPrefix.MaxLength];
        prefix = prefix[..window.Peek(prefix)];
        if (HasEndMarker || !LengthPrefix.TryRead(prefix, out long messageLength, out int prefixLength))
        {
            return false;
        }

        if (messageLength < 0)
        {
            HasEndMarker = true;
            return false;
        }

        if (messageLength > maxMessageSize)
        {
            RefusedLength = messageLength;
            return false;
        }

        if (_cost >= capacity)
        {
            return false;
        }

        try
        {
            _arriving = new byte[messageLength];
        }
        catch (OutOfMemoryException)
        {
            RefusedLength = messageLength;
            return false;
        }

        window.Read(prefix[..prefixLength]);
        _arrivedLength = 0;
        return true;
    }

    private void Keep(byte[] message)
    {
        _messages.Enqueue(message);
        _cost += message.Length + CostOfMessage;
    }

    private void DropFirst()
    {
        _cost -= _messages.Dequeue().Length + CostOfMessage;
        _readFromFirst = 0;
        if (!IsFull)
        {
            window.AwaitsOldMessages = false;
        }

        Fill();
    }
}
