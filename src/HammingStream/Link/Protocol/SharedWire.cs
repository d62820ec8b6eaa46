namespace HammingStream.Link.Protocol;

/// <summary>Reckons when a wire that two ends share was last in use, by either of them.</summary>
internal sealed class SharedWire(LinkSettings settings, RttEstimator rtt)
{
    // An RS-485 driver stays on for a moment after its last byte. This is the gap that Modbus leaves.
    private const double GapBytes = 3.5;
    private const double ShortestGap = 0.002;

    // A radio stores about this many bytes before it forwards any.
    private const int BytesStored = 64;

    // Bytes that come at less than a quarter of the line's rate are noise on an idle wire, and not a packet.
    private const int ByteTimesBusyPerByte = 4;

    // What a UART makes of a flip on an idle line. Outside a packet, it is no sign that anybody is sending.
    private const byte Glitch = 0xFF;

    // Bytes that never stop and make no packet hold up an end for no longer than this, and a round trip.
    private const double LongestGarbage = 2;

    private double _turnStartedAt;
    private int _bytesInTurn;
    private int _bytesHeardSinceTurn;
    private double _sentUntil;
    private int _bytesAfterSending;
    private double _busyUntil;
    private double _lastPacketAt;

    public WireSpeed Speed { get; } = new(settings, rtt);

    /// <summary>How long the bytes of this end's turn so far take to send.</summary>
    public double TimeUsedByTurn => _bytesInTurn * Speed.ByteTime;

    /// <summary>When the peer has surely let go of the wire after its last packet.</summary>
    public double ReleasedAt { get; private set; } = double.NegativeInfinity;

    /// <summary>How much later than a short answer a long one may start to arrive. It is under a round trip.</summary>
    public double StoringTime => Math.Min(BytesStored * Speed.ByteTime, rtt.HasSample ? rtt.Shortest : double.MaxValue);

    /// <summary>How much longer than a bare hand-over the answer so far has taken, damaged packets included.</summary>
    public double ExtraTimeOfAnswer => Math.Max(_bytesAfterSending - WireSpeed.BytesOfHandOver, 0) * Speed.PortByteTime;

    /// <summary>The time at which the wire will have been quiet for so long, if nothing more is heard.</summary>
    public double QuietFor(double wait) => Math.Min(_busyUntil, _lastPacketAt + LongestGarbage + rtt.Shortest) + wait;

    public void StartTurn(double now)
    {
        _turnStartedAt = now;
        _bytesInTurn = 0;
        _bytesHeardSinceTurn = 0;
    }

    public void NoteSent(SentPacket sent)
    {
        // The round trip covers the slowness of a turn's last packet.
        _busyUntil = Math.Max(sent.EndsAt, _turnStartedAt + TimeUsedByTurn + (sent.Length * Speed.PortByteTime));
        _lastPacketAt = _busyUntil;
        _bytesInTurn += sent.Length;
        _sentUntil = sent.EndsAt;
        _bytesAfterSending = 0;
    }

    public void NoteBytes(ReadOnlySpan<byte> bytes, bool isInPacket, double now)
    {
        int count = 0;
        foreach (byte value in bytes)
        {
            count += isInPacket || value != Glitch ? 1 : 0;
        }

        // Any more than the port can have carried since are this end's own echo.
        double mostBytes = now > _sentUntil ? (now - _sentUntil) / Speed.PortByteTime : 0;
        _bytesAfterSending = (int)Math.Min(_bytesAfterSending + (double)count, Math.Min(mostBytes, int.MaxValue));

        double busyUntil = Math.Min(now, _busyUntil + (count * Speed.LongestByteTime * ByteTimesBusyPerByte));
        _busyUntil = Math.Max(_busyUntil, busyUntil);
    }

    /// <summary>Notes a hello or a packet from the peer.</summary>
    /// <param name="length">Its length on the wire.</param>
    /// <param name="followsTurn">Whether it shows that all of this end's last turn has left.</param>
    /// <param name="now">The time.</param>
    public void NotePacket(int length, bool followsTurn, double now)
    {
        _bytesHeardSinceTurn += length;
        _busyUntil = followsTurn ? now : Math.Max(_busyUntil, now);
        _lastPacketAt = followsTurn ? now : Math.Max(_lastPacketAt, now);
        ReleasedAt = now + Math.Max(GapBytes * Speed.PortByteTime, ShortestGap);
    }

    /// <summary>Notes that the peer's answer to this end's last turn has ended.</summary>
    public void NoteAnswer(double now) => Speed.NoteAnswer(_bytesInTurn + _bytesHeardSinceTurn, now - _turnStartedAt);
}
