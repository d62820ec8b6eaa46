using HammingStream.Link.Packets;

namespace HammingStream.Link.Protocol;

/// <summary>
/// Numbers each transmission, learns its fate from acknowledgements, and says which bytes to send next.
/// </summary>
/// <remarks>A line does not reorder, so a packet is lost as soon as a later one is acknowledged without it.</remarks>
internal sealed class SendWindow(Outbox outbox, PacketSizer sizer, FlightLimit flightLimit)
{
    // Under half of what a number's 8 bits can count.
    private const int MostInFlight = 127;

    // Noise seldom takes more packets in a row. The rest of a longer run never had the line: a buffer dropped them.
    private const int MostLostByChance = 4;

    private const int ArrivalsThatEarnTrust = 32;

    private readonly Queue<Transmission> _inFlight = new();
    private readonly RangeSet _lost = new();
    private long _lastNumber;
    private int _lostInRow;
    private int _arrivalsUntilTrusted;

    // The offset up to which the peer has room.
    private long _limit;

    /// <summary>The offset of the first byte that has never been sent.</summary>
    public long Next { get; private set; }

    public byte LastNumber => (byte)_lastNumber;

    public int BytesInFlight { get; private set; }

    public long PacketsRepeated { get; private set; }

    /// <summary>Whether anything in the outbox is unconfirmed, for want of an acknowledgement or of room.</summary>
    public bool AwaitsPeer => outbox.Confirmed < outbox.End;

    /// <summary>Whether anything is left to send, with or without room for it.</summary>
    public bool HasBacklog => !_lost.IsEmpty || Next < outbox.End;

    public bool HasLostLately => _arrivalsUntilTrusted > 0;

    /// <summary>
    /// Whether the oldest data keeps being lost. It then goes alone, in case the packets around it are what crowd it out.
    /// </summary>
    public bool IsStuck { get; set; }

    public bool CanSend => !IsFlightFull && (!_lost.IsEmpty || NewBytes.Length > 0);

    /// <summary>The length of the range that <see cref="TakeRange"/> would cut from.</summary>
    public int NextLength => (_lost.IsEmpty ? NewBytes : _lost.First).Length;

    private ByteRange NewBytes => new(Next, Math.Min(outbox.End, _limit));

    private bool IsFlightFull =>
        _inFlight.Count >= (IsStuck ? 1 : MostInFlight) || flightLimit.IsReached(_inFlight.Count, BytesInFlight);

    /// <summary>Takes lost bytes if there are any, or else new ones.</summary>
    /// <param name="bestLength">How many to take if there are plenty.</param>
    /// <param name="maxLength">The most that a packet can hold.</param>
    public ByteRange TakeRange(int bestLength, int maxLength)
    {
        bool isRepeat = !_lost.IsEmpty;
        ByteRange range = isRepeat ? _lost.First : NewBytes;

        // A packet that is somewhat too long costs less than a second one for the remainder.
        if (range.Length > Math.Min(bestLength + (bestLength / 2), maxLength))
        {
            range = range with { End = range.Start + bestLength };
        }

        if (isRepeat)
        {
            _lost.RemoveBefore(range.End);
            PacketsRepeated++;
        }
        else
        {
            Next = range.End;
        }

        return range;
    }

    /// <summary>Gives the next number to a packet with these bytes, or with none.</summary>
    public byte Number(ByteRange range)
    {
        _lastNumber++;
        if (range.Length > 0)
        {
            _inFlight.Enqueue(new Transmission(_lastNumber, range));
            BytesInFlight += range.Length;
        }

        return (byte)_lastNumber;
    }

    public void Acknowledge(Ack ack, double now)
    {
        outbox.Confirm(ack.Received);
        _limit = Math.Max(_limit, ack.Received + ack.Room);

        long latest = _lastNumber - (byte)(_lastNumber - ack.Latest);
        while (_inFlight.Count > 0 && _inFlight.Peek().Number <= latest)
        {
            Transmission sent = _inFlight.Dequeue();
            bool hasArrived = sent.Range.End <= ack.Received || ack.Covers(latest - sent.Number);
            Settle(sent, hasArrived, now);
        }

        _lost.RemoveBefore(ack.Received);
        if (_inFlight.Count == 0 && (_lost.IsEmpty || IsStuck))
        {
            // Maps are only hints. If they all said "arrived" and the offset says otherwise, the offset is right.
            _lost.Add(new ByteRange(ack.Received, Next));
        }
    }

    private void Settle(Transmission sent, bool hasArrived, double now)
    {
        ByteRange range = sent.Range;
        BytesInFlight -= range.Length;
        _lostInRow = hasArrived ? 0 : _lostInRow + 1;
        _arrivalsUntilTrusted = hasArrived ? Math.Max(_arrivalsUntilTrusted - 1, 0) : ArrivalsThatEarnTrust;
        flightLimit.NoteSettled(_lostInRow > MostLostByChance ? 0 : range.Length, hasArrived, now);
        sizer.NoteFate((byte)sent.Number, hasArrived);
        if (!hasArrived)
        {
            _lost.Add(range);
        }
    }

    private readonly record struct Transmission(long Number, ByteRange Range);
}
