namespace HammingStream.Link.Protocol;

/// <summary>
/// Joins the program's messages into one stream of bytes, and keeps each byte until the peer confirms it.
/// </summary>
internal sealed class Outbox(int capacity)
{
    // The ring holds the bytes from Confirmed to _ringEnd. The rest wait in the queue.
    private readonly ByteRing _ring = new();
    private readonly Queue<byte[]> _waiting = new();
    private readonly Queue<SentMessage> _unconfirmed = new();
    private long _ringEnd;
    private int _takenFromFirstWaiting;

    /// <summary>How many bytes may be unconfirmed before the program must wait.</summary>
    public int Capacity => capacity;

    /// <summary>The offset after the last byte that was added.</summary>
    public long End { get; private set; }

    /// <summary>The offset before which the peer has every byte.</summary>
    public long Confirmed { get; private set; }

    public long ConfirmedMessageBytes { get; private set; }

    public int UnconfirmedMessages => _unconfirmed.Count;

    public bool IsCompleted { get; private set; }

    /// <summary>Whether another message, of any length, should be added.</summary>
    public bool HasRoom => End - Confirmed < Capacity;

    public void Add(ReadOnlySpan<byte> message)
    {
        Span<byte> prefix = stackalloc byte[LengthPrefix.MaxLength];
        int prefixLength = LengthPrefix.Write(prefix, message.Length);
        Append([.. prefix[..prefixLength], .. message]);
        _unconfirmed.Enqueue(new SentMessage(End, message.Length));
    }

    public void Complete()
    {
        if (!IsCompleted)
        {
            IsCompleted = true;
            Append([LengthPrefix.EndMarker]);
        }
    }

    /// <summary>Copies bytes that are within a window's length of <see cref="Confirmed"/>.</summary>
    public void Read(long offset, Span<byte> destination)
    {
        FillRing();
        _ring.Read(offset, destination);
    }

    public void Confirm(long offset)
    {
        Confirmed = offset;
        while (_unconfirmed.Count > 0 && _unconfirmed.Peek().End <= offset)
        {
            ConfirmedMessageBytes += _unconfirmed.Dequeue().Length;
        }
    }

    private void Append(byte[] bytes)
    {
        _waiting.Enqueue(bytes);
        End += bytes.Length;
    }

    private void FillRing()
    {
        while (_waiting.Count > 0 && _ringEnd - Confirmed < ByteRing.Capacity)
        {
            ReadOnlySpan<byte> rest = _waiting.Peek().AsSpan(_takenFromFirstWaiting);
            int count = Math.Min(rest.Length, ByteRing.Capacity - (int)(_ringEnd - Confirmed));
            _ring.Write(_ringEnd, rest[..count]);
            _ringEnd += count;
            _takenFromFirstWaiting += count;
            if (count == rest.Length)
            {
                _waiting.Dequeue();
                _takenFromFirstWaiting = 0;
            }
        }
    }

    private readonly record struct SentMessage(long End, int Length);
}
