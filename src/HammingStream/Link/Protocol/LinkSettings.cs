using HammingStream.Link.Packets;

namespace HammingStream.Link.Protocol;

/// <summary>One end's options, in the terms of the state machine, where every time is in seconds.</summary>
internal sealed record LinkSettings
{
    public const double UsualWriteAhead = 0.008;

    public const double UsualPollInterval = 0.1;

    private const double BitsPerByte = 10;

    // A secondary can send only when it is polled, so even a primary with no keep-alive and no timeout polls.
    private const double EndlessPollInterval = 60;

    public LinkSettings(HammingLinkOptions options)
    {
        Mode = options.Mode;
        MaxMessageSize = options.MaxMessageSize;
        ByteTime = BitsPerByte / options.BaudRate;
        SendBufferSize = options.SendBufferSize;
        Timeout = SecondsOf(options.Timeout);
        ConnectTimeout = SecondsOf(options.ConnectTimeout ?? options.Timeout);

        double? interval = options.KeepAliveInterval is { } given ? SecondsOf(given) : null;
        double pollInterval = Math.Min(interval ?? Math.Min(UsualPollInterval, KeepAlive), Timeout / 2);
        ProbeInterval = interval ?? KeepAlive;
        PollInterval = double.IsInfinity(pollInterval) ? EndlessPollInterval : pollInterval;
    }

    public HammingLinkMode Mode { get; }

    public bool IsShared => Mode != HammingLinkMode.FullDuplex;

    public int MaxMessageSize { get; }

    /// <summary>How long the line takes to send a byte, if that is known.</summary>
    public double? ByteTime { get; }

    public int SendBufferSize { get; }

    public double Timeout { get; }

    public double ConnectTimeout { get; }

    /// <summary>How long an idle end leaves its peer in peace. It may be infinite.</summary>
    public double ProbeInterval { get; }

    /// <summary>How often an idle primary offers the turn. A secondary with the same timeout never waits in vain.</summary>
    public double PollInterval { get; }

    /// <summary>The usual time between signs of life. No packet or turn should take longer.</summary>
    public double KeepAlive => Math.Clamp(Timeout / 10, 0.01, 1);

    /// <summary>The time of a few of the shortest packets of data. On a slow line, it is far over a keep-alive.</summary>
    public double FewPackets => 4 * Hello.MinPacketLimit * (ByteTime ?? 0);

    /// <summary>How early a packet is written. It must cover the lateness of the system's timers.</summary>
    public double WriteAhead { get; init; } = UsualWriteAhead;

    // No option sets the rest. Tests and measurements do, to stand in for a small device or a link that cannot adapt.
    public int Window { get; init; } = Ack.MaxRoom;

    public int PacketLimit { get; init; } = PacketHeader.MaxCodedLength;

    public bool HasReedSolomon { get; init; } = true;

    public HammingLinkCode? FixedCode { get; init; }

    private static double SecondsOf(TimeSpan time) => time < TimeSpan.Zero ? double.PositiveInfinity : time.TotalSeconds;
}
