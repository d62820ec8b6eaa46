namespace HammingStream.Link.Protocol;

/// <summary>
/// Reckons when the bytes that were written will have left, so that few wait in the port's buffer, where they would
/// delay every acknowledgement and repeat. With no baud rate, bytes are taken to leave at once.
/// </summary>
internal sealed class Pacer(LinkSettings settings)
{
    private double _idleAt = double.NegativeInfinity;

    /// <summary>When the next packet may be written.</summary>
    public double ReadyAt => _idleAt - settings.WriteAhead;

    /// <summary>Notes that a packet is written now, and returns when its last byte will have left.</summary>
    public double Add(int packetLength, double now)
    {
        _idleAt = Math.Max(_idleAt, now) + (packetLength * (settings.ByteTime ?? 0));
        return _idleAt;
    }
}
