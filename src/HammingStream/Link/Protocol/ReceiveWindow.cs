using HammingStream.Link.Packets;

namespace HammingStream.Link.Protocol;

/// <summary>Puts the peer's data back in order, and makes the acknowledgements.</summary>
internal sealed class ReceiveWindow(int capacity)
{
    // Enough for all the packets that a peer can have on their way.
    private const int MostAcksSaved = 8;

    private readonly ByteRing _ring = new();
    private readonly RangeSet _early = new();
    private readonly Queue<Ack> _savedAcks = new();
    private long _read;
    private long _promisedLimit;

    private byte _latest;
    private ushort _earlier;

    // How many numbers have gone by since the last acknowledgement was made.
    private int _unacknowledged;

    /// <summary>The offset before which every byte has arrived.</summary>
    public long Received { get; private set; }

    /// <summary>Whether the program has yet to take up the connection. Until it has, the peer gets no room.</summary>
    public bool IsHeld { get; set; }

    /// <summary>Whether earlier connections have left the inbox full. Until it is not, the peer gets no room.</summary>
    public bool AwaitsOldMessages { get; set; }

    public bool OwesAck => _unacknowledged > 0 || _savedAcks.Count > 0 || HasRoomToAnnounce;

    private long Limit => IsHeld || AwaitsOldMessages ? _read : _read + capacity;

    // The peer may be waiting for room, and there is now enough to be worth a packet.
    private bool HasRoomToAnnounce => _promisedLimit - Received < capacity / 2 && Limit - _promisedLimit >= capacity / 4;

    public void Add(byte number, long offset, ReadOnlySpan<byte> data)
    {
        long end = offset + data.Length;
        if (end > Limit)
        {
            return;
        }

        NoteNumber(number);
        if (end > Received)
        {
            long start = Math.Max(offset, Received);
            _ring.Write(start, data[(int)(start - offset)..]);
            _early.Add(new ByteRange(start, end));
        }

        if (!_early.IsEmpty && _early.First.Start == Received)
        {
            Received = _early.First.End;
            _early.RemoveBefore(Received);
        }
    }

    /// <summary>Copies the next bytes that are in order, and returns the count.</summary>
    public int Peek(Span<byte> destination)
    {
        int count = (int)Math.Min(destination.Length, Received - _read);
        _ring.Read(_read, destination[..count]);
        return count;
    }

    /// <summary>As <see cref="Peek"/>, but frees the bytes' room.</summary>
    public int Read(Span<byte> destination)
    {
        int count = Peek(destination);
        _read += count;
        return count;
    }

    /// <summary>The oldest acknowledgement that is owed, or else one that repeats the last.</summary>
    public Ack TakeAck() => _savedAcks.Count > 0 ? _savedAcks.Dequeue() : MakeAck();

    /// <summary>The acknowledgement of all that has arrived, for a packet that no other will soon follow.</summary>
    public Ack TakeLastAck()
    {
        _savedAcks.Clear();
        return MakeAck();
    }

    private void NoteNumber(byte number)
    {
        int step = (byte)(number - _latest);

        // Past a gap, the peer sends again whatever no map has told it of. So save this map before it slides too far.
        bool wouldForget = _unacknowledged > 0 && _unacknowledged + step > Ack.MapLength + 1;
        if (wouldForget && !_early.IsEmpty && _savedAcks.Count < MostAcksSaved)
        {
            _savedAcks.Enqueue(MakeAck());
        }

        if (step > 0)
        {
            _earlier = (ushort)(step > Ack.MapLength ? 0 : ((_earlier << 1) | 1) << (step - 1));
            _latest = number;
            _unacknowledged += step;
        }
    }

    private Ack MakeAck()
    {
        _unacknowledged = 0;
        _promisedLimit = Limit;
        return new Ack(_latest, _earlier, Received, Room: (int)(Limit - Received));
    }
}
