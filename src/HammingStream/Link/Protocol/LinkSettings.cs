using HammingStream.Link.Packets;

namespace HammingStream.Link.Protocol;

/// <summary>One end's options, in the terms of the state machine, where every time is in seconds.</summary>
internal sealed record LinkSettings
{
    public const double UsualWriteAhead = 0.008;

    private const double BitsPerByte = 10;

    public LinkSettings(HammingLinkOptions options)
    {
        Mode = options.Mode;
        MaxMessageSize = options.MaxMessageSize;
        ByteTime = BitsPerByte / options.BaudRate;
        Timeout = options.Timeout < TimeSpan.Zero ? double.PositiveInfinity : options.Timeout.TotalSeconds;
    }

    public HammingLinkMode Mode { get; }

    public int MaxMessageSize { get; }

    /// <summary>How long the line takes to send a byte, if that is known.</summary>
    public double? ByteTime { get; }

    public double Timeout { get; }

    /// <summary>How often an idle end checks on its peer. No packet or turn should take longer.</summary>
    public double KeepAlive => Math.Clamp(Timeout / 10, 0.01, 1);

    /// <summary>The time of a few of the shortest packets of data. On a slow line, it is far over a keep-alive.</summary>
    public double FewPackets => 4 * Hello.MinPacketLimit * (ByteTime ?? 0);

    /// <summary>How early a packet is written. It must cover the lateness of the system's timers.</summary>
    public double WriteAhead { get; init; } = UsualWriteAhead;

    // No option sets the rest. Tests and measurements do, to stand in for a small device or a link that cannot adapt.
    public int Window { get; init; } = Ack.MaxRoom;

    public int PacketLimit { get; init; } = PacketHeader.MaxCodedLength;

    public HammingLinkCode? FixedCode { get; init; }
}
