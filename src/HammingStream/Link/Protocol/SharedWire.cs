namespace HammingStream.Link.Protocol;

/// <summary>Reckons when a wire that two ends share was last in use, by either of them.</summary>
/// <remarks>
/// A radio can be slower than its port, so a baud rate only says how fast the wire may be. How slow it may be is
/// measured: no byte takes longer than its share of a turn and the answer to it.
/// </remarks>
internal sealed class SharedWire
{
    // An RS-485 driver stays on for a moment after its last byte. This is the gap that Modbus leaves.
    private const double GapBytes = 3.5;
    private const double ShortestGap = 0.002;

    // The line's delay alone can make a measured byte seem this much longer than it is at the port.
    private const double MostDelayedShare = 1.5;

    // A radio stores about this many bytes before it forwards any.
    private const int BytesStored = 64;

    // Bytes that come at less than a quarter of the line's rate are noise on an idle wire, and not a packet.
    private const int ByteTimesBusyPerByte = 4;

    // Bytes that never stop and make no packet hold up an end for no longer than this, and a long turn.
    private const double LongestGarbage = 2;

    // Until it has been measured, the wire may be as slow as 1,200 baud behind a radio's overhead.
    private const double SlowestByteTime = 1.0 / 80;

    private readonly double _portByteTime;
    private readonly double _slowestByteTime;
    private readonly RttEstimator _rtt;

    private double _byteTimeBound;
    private double _turnStartedAt;
    private int _bytesHeardSinceTurn;
    private double _busyUntil;
    private double _lastPacketAt;

    public SharedWire(LinkSettings settings, RttEstimator rtt)
    {
        _rtt = rtt;
        _portByteTime = settings.ByteTime ?? 0;
        _slowestByteTime = Math.Max(MostDelayedShare * _portByteTime, SlowestByteTime);
        _byteTimeBound = _slowestByteTime;
    }

    /// <summary>The longest that a byte may take.</summary>
    public double ByteTime => IsAsFastAsPort ? _portByteTime : _byteTimeBound;

    /// <summary>Whether the baud rate has been shown to be about right.</summary>
    public bool IsAsFastAsPort => _byteTimeBound < MostDelayedShare * _portByteTime;

    public int BytesInTurn { get; private set; }

    /// <summary>When the peer has surely let go of the wire after its last packet.</summary>
    public double ReleasedAt { get; private set; } = double.NegativeInfinity;

    /// <summary>How much later than a short answer a long one may start to arrive.</summary>
    public double StoringTime => BytesStored * (ByteTime - _portByteTime);

    /// <summary>The time at which the wire will have been quiet for so long, if nothing more is heard.</summary>
    public double QuietFor(double wait) =>
        Math.Min(_busyUntil, _lastPacketAt + LongestGarbage + _rtt.Shortest) + wait;

    public void StartTurn(double now)
    {
        _turnStartedAt = now;
        BytesInTurn = 0;
        _bytesHeardSinceTurn = 0;
    }

    public void NoteSent(SentPacket sent)
    {
        // The round trip covers the slowness of a turn's last packet.
        double startsBy = _turnStartedAt + (BytesInTurn * ByteTime);
        BytesInTurn += sent.Length;
        _busyUntil = Math.Max(sent.EndsAt, startsBy + (sent.Length * _portByteTime));
        _lastPacketAt = _busyUntil;
    }

    public void NoteBytes(int count, double now)
    {
        double busyUntil = Math.Min(now, _busyUntil + (count * ByteTime * ByteTimesBusyPerByte));
        _busyUntil = Math.Max(_busyUntil, busyUntil);
    }

    /// <summary>Notes a hello or a packet from the peer.</summary>
    public void NotePacket(int length, double now)
    {
        _bytesHeardSinceTurn += length;
        _busyUntil = Math.Max(_busyUntil, now);
        _lastPacketAt = Math.Max(_lastPacketAt, now);
        ReleasedAt = now + Math.Max(GapBytes * _portByteTime, ShortestGap);
    }

    /// <summary>Notes that the peer has answered this end's last turn, all of which has therefore left.</summary>
    public void NoteAnswer(double now)
    {
        double bound = (now - _turnStartedAt) / (BytesInTurn + _bytesHeardSinceTurn);
        _byteTimeBound = Math.Min(_byteTimeBound, bound);
        _busyUntil = now;
        _lastPacketAt = now;
    }

    /// <summary>Takes the wire to be slower than it was, until an answer shows otherwise.</summary>
    public void DoubtSpeed(int times) => _byteTimeBound = Backoff.Wait(_byteTimeBound, times, _slowestByteTime);
}
