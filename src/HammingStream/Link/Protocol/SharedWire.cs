namespace HammingStream.Link.Protocol;

/// <summary>Reckons when a wire that two ends share was last in use, by either of them.</summary>
internal sealed class SharedWire(LinkSettings settings)
{
    // Bytes that come at less than a quarter of the line's rate are noise on an idle wire, and not a packet.
    private const int ByteTimesBusyPerByte = 4;

    // Bytes that never stop and make no packet hold up an end for no longer than this.
    private const double LongestGarbage = 2;

    // Used only to tell packets from noise, until a round trip gives a better bound: 300 baud.
    private const double SlowestByteTime = 1.0 / 30;

    // With no baud rate: the least time per byte that any turn took to be answered. The true time is no more.
    private double? _byteTimeBound;

    private double _turnStartedAt;
    private int _bytesInTurn;
    private double _busyUntil;
    private double _lastPacketAt;

    /// <summary>How long the bytes of this end's turn so far take to send.</summary>
    public double TimeUsedByTurn => _bytesInTurn * (settings.ByteTime ?? _byteTimeBound ?? 0);

    /// <summary>The time at which the wire will have been quiet for so long, if nothing more is heard.</summary>
    public double QuietFor(double wait) => Math.Min(_busyUntil, _lastPacketAt + LongestGarbage) + wait;

    public void StartTurn(double now)
    {
        _turnStartedAt = now;
        _bytesInTurn = 0;
    }

    public void NoteSent(SentPacket sent)
    {
        _bytesInTurn += sent.Length;
        _busyUntil = Math.Max(sent.EndsAt, _turnStartedAt + TimeUsedByTurn);
        _lastPacketAt = _busyUntil;
    }

    public void NoteBytes(int count, double now)
    {
        double byteTime = settings.ByteTime ?? _byteTimeBound ?? SlowestByteTime;
        double busyUntil = Math.Min(now, _busyUntil + (count * byteTime * ByteTimesBusyPerByte));
        _busyUntil = Math.Max(_busyUntil, busyUntil);
    }

    public void NotePacket(double now)
    {
        _busyUntil = Math.Max(_busyUntil, now);
        _lastPacketAt = Math.Max(_lastPacketAt, now);
    }

    /// <summary>Notes that the peer has answered this end's last turn, all of which has therefore left.</summary>
    public void NoteAnswer(double now)
    {
        double bound = (now - _turnStartedAt) / _bytesInTurn;
        _byteTimeBound = Math.Min(_byteTimeBound ?? bound, bound);
    }
}
