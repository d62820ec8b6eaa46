using HammingStream.Link.Packets;

namespace HammingStream.Link.Protocol;

/// <summary>Fills each packet of a connection, and chooses its length and code.</summary>
internal sealed class PacketBuilder(
    LinkSettings settings,
    Outbox outbox,
    SendWindow sending,
    ReceiveWindow receiving,
    PacketSizer sizer,
    NoiseMeter noise,
    RttEstimator rtt)
{
    // What a body holds beside its data when it has no acknowledgement.
    private const int DataOverhead = Packet.MaxOverhead - Ack.Length;

    private readonly byte[] _data = new byte[PacketHeader.MaxBodyLength];

    /// <summary>The code that the peer last asked for.</summary>
    public HammingLinkCode PeerWantedCode { get; set; }

    /// <summary>The longest coded body that the peer takes.</summary>
    public int PeerPacketLimit { get; set; }

    // On a slow line, a packet must also end before the peer starts to think that the line is silent.
    private int PacketLimit
    {
        get
        {
            // A measured bound includes the line's delay, so that is allowed for.
            double? bytesInTime = settings.ByteTime is { } byteTime
                ? settings.KeepAlive / byteTime
                : (settings.KeepAlive + rtt.Shortest) / rtt.ByteTimeBound;
            return (int)Math.Clamp(bytesInTime ?? 0, Hello.MinPacketLimit, PeerPacketLimit);
        }
    }

    public void Meet(Hello peer) => PeerPacketLimit = peer.PacketLimit;

    public void NotePacket(in Packet packet, HammingLinkCode code) => PeerWantedCode = packet.WantedCode;

    public Packet Build(PacketKind kind, bool hasMissedAnswer, out Coding coding)
    {
        Packet packet = Build(kind, hasMissedAnswer, out HammingLinkCode code);
        coding = code;
        if (packet.Number is { } number)
        {
            sizer.NoteSent(number, packet.Data.Length);
        }

        return packet;
    }

    /// <param name="kind">Any kind but a hello.</param>
    /// <param name="hasMissedAnswer">Whether the last probe went unanswered.</param>
    /// <param name="code">The code to send it in.</param>
    public Packet Build(PacketKind kind, bool hasMissedAnswer, out HammingLinkCode code)
    {
        var packet = new Packet
        {
            WantedCode = noise.WantedCode,
            Ack = AckFor(kind),
            HandsOverTurn = kind == PacketKind.HandOver,
            Closes = kind == PacketKind.Close,
            IsFromSecondary = settings.Mode == HammingLinkMode.Secondary,
        };

        if (kind is PacketKind.Data or PacketKind.Probe or PacketKind.HandOver)
        {
            ByteRange range = kind == PacketKind.Data ? TakeRange() : new ByteRange(sending.Next, sending.Next);
            Span<byte> data = _data.AsSpan(0, range.Length);
            outbox.Read(range.Start, data);
            packet.Number = sending.Number(range);
            packet.Offset = range.Start;
            packet.Data = data;
        }

        code = settings.FixedCode ?? CodeFor(kind, packet.BodyLength, hasMissedAnswer);
        return packet;
    }

    private Ack? AckFor(PacketKind kind) => kind switch
    {
        PacketKind.Data => receiving.OwesAck ? receiving.TakeAck() : null,
        PacketKind.Ack => receiving.TakeAck(),
        _ => receiving.TakeLastAck(),
    };

    private ByteRange TakeRange()
    {
        HammingLinkCode code = settings.FixedCode ?? PeerWantedCode;
        int maxLength = Ladder.LongestBody(code, PacketLimit) - Packet.MaxOverhead;
        int bestLength = RoundToBlocks(sizer.BestLength + DataOverhead, Ladder.DataPerBlock(code)) - DataOverhead;
        return sending.TakeRange(Math.Min(bestLength, maxLength), maxLength);
    }

    // A block that is partly filled has as much parity as a full one.
    private static int RoundToBlocks(int bodyLength, int blockLength) =>
        bodyLength <= blockLength ? bodyLength : (bodyLength + (blockLength / 2)) / blockLength * blockLength;

    private HammingLinkCode CodeFor(PacketKind kind, int bodyLength, bool hasMissedAnswer)
    {
        if (kind == PacketKind.Data)
        {
            // When nothing waits behind a packet, the line has time to spare, and a loss would be slow to notice.
            return sending.HasBacklog
                ? Ladder.StrongestWithSameBlocks(PeerWantedCode, bodyLength)
                : Reinforce(PeerWantedCode, bodyLength);
        }

        if (kind == PacketKind.Close || hasMissedAnswer)
        {
            return Ladder.Strongest;
        }

        // A peer that is sent little has little to measure, so its line is taken to be no better than ours.
        return Reinforce(Ladder.StrongerOf(PeerWantedCode, noise.WantedCode), bodyLength);
    }

    /// <summary>Goes one code stronger, unless the line is clean or the packet would be too long.</summary>
    private HammingLinkCode Reinforce(HammingLinkCode code, int bodyLength)
    {
        if (code == HammingLinkCode.None && !sizer.HasLostLately)
        {
            return code;
        }

        code = Ladder.StrongestWithSameBlocks(code, bodyLength);
        HammingLinkCode stronger = Ladder.StrongestWithSameBlocks(Ladder.Stronger(code), bodyLength);
        return Ladder.CodedLength(stronger, bodyLength) <= PacketLimit ? stronger : code;
    }
}
