using HammingStream.Link.Packets;

namespace HammingStream.Link.Protocol;

/// <summary>Fills each packet of a connection, with as much data as suits its code and the line.</summary>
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

    // Where the strongest code is needed, longer packets than this seldom arrive.
    private const int MostDataInHeavyNoise = 48;

    private readonly byte[] _data = new byte[WordCode.MaxLength];
    private readonly CodeChooser _codes = new(settings, sizer, noise);
    private int _peerPacketLimit;

    // The bound on a byte's time never rises, so it goes with a round trip that never does.
    private double? _leastRoundTrip;

    /// <summary>The code that the peer last asked for.</summary>
    public HammingLinkCode PeerWantedCode => _codes.PeerWantedCode;

    // When nothing waits behind a packet, a loss would be slow to notice, and more parity delays nothing else.
    private bool HasTimeToSpare => !sending.HasBacklog;

    // On a slow line, a packet must also end before the peer starts to think that the line is silent.
    private int PacketLimit
    {
        get
        {
            // A measured bound includes the line's delay, so that is allowed for.
            double? bytesInTime = (rtt.SharedByteTime ?? settings.ByteTime) is { } byteTime
                ? settings.KeepAlive / byteTime
                : (settings.KeepAlive + _leastRoundTrip) / rtt.ByteTimeBound;
            return (int)Math.Clamp((bytesInTime ?? 0) - PacketHeader.Length, Hello.MinPacketLimit, _peerPacketLimit);
        }
    }

    private int DataPacketLimit => Math.Min(PacketLimit, sizer.Ceiling);

    /// <summary>Takes note of what the peer's hello says that it can do.</summary>
    public void Meet(Hello peer)
    {
        _peerPacketLimit = peer.PacketLimit;
        noise.MayAskForReedSolomon = peer.HasReedSolomon && settings.HasReedSolomon;
    }

    /// <summary>Takes note of a good packet from the peer, and of the code that it came in.</summary>
    public void NotePacket(in Packet packet, HammingLinkCode code) => _codes.NotePacket(packet, code);

    /// <param name="kind">Any kind but a hello.</param>
    /// <param name="hasMissedAnswer">Whether the last probe went unanswered.</param>
    /// <param name="coding">How to send it.</param>
    public Packet Build(PacketKind kind, bool hasMissedAnswer, out Coding coding)
    {
        _leastRoundTrip = rtt.HasSample ? Math.Min(_leastRoundTrip ?? rtt.Shortest, rtt.Shortest) : null;
        var packet = new Packet
        {
            WantedCode = noise.WantedCode,
            Ack = AckFor(kind),
            HandsOverTurn = kind == PacketKind.HandOver,
            Closes = kind == PacketKind.Close,
            IsFromSecondary = settings.Mode == HammingLinkMode.Secondary,
        };

        packet.Report = packet.HasReport ? noise.Report : default;
        noise.HasNews = false;
        if (kind == PacketKind.Data)
        {
            coding = AddData(ref packet);
            sizer.NoteSent(packet.Number!.Value, coding, packet.Data.Length, packet.BodyLength);
            return packet;
        }

        if (kind is PacketKind.Probe or PacketKind.HandOver)
        {
            AddRange(ref packet, new ByteRange(sending.Next, sending.Next));
        }

        coding = _codes.ForNoData(kind, packet.BodyLength, hasMissedAnswer);
        return packet;
    }

    /// <summary>What a packet that has no number yet will hold beside its data.</summary>
    private static int OverheadOf(in Packet packet) => DataOverhead + packet.BodyLength - PacketHeader.MinBodyLength;

    // A block that is partly filled has as much parity as a full one.
    private static int RoundToBlocks(int bodyLength, int blockLength) =>
        bodyLength <= blockLength ? bodyLength : (bodyLength + (blockLength / 2)) / blockLength * blockLength;

    private Ack? AckFor(PacketKind kind) => kind switch
    {
        PacketKind.Data => receiving.OwesAck ? receiving.TakeAck() : null,
        PacketKind.Ack => receiving.TakeAck(),
        _ => receiving.TakeLastAck(),
    };

    private void AddRange(ref Packet packet, ByteRange range)
    {
        Span<byte> data = _data.AsSpan(0, range.Length);
        outbox.Read(range.Start, data);
        packet.Number = sending.Number(range);
        packet.Offset = range.Start;
        packet.Data = data;
    }

    private Coding AddData(ref Packet packet)
    {
        if (_codes.ReportForWords is not { } report)
        {
            return AddOnLadder(ref packet);
        }

        if (!IsShort(sending.NextLength) && WordPlan.Choose(report, sizer.Words, DataPacketLimit) is { } plan)
        {
            return AddWords(ref packet, plan);
        }

        // All later data waits for a repeat, so even a short one gets the stronger code.
        long firstNew = sending.Next;
        Coding onLadder = AddOnLadder(ref packet);
        bool isRepeat = packet.Offset < firstNew;
        return isRepeat ? WordPlan.ForShortRepeat(report, packet.BodyLength, DataPacketLimit) ?? onLadder : onLadder;
    }

    private bool IsShort(int dataLength) =>
        Ladder.CodedLength(_codes.LadderCode, DataOverhead + dataLength) < WordPlan.LeastLength;

    private Coding AddWords(ref Packet packet, WordPlan plan)
    {
        int maxLength = plan.BodyLength - OverheadOf(packet);

        // A remainder that is too short for this code would be lost far more often than the rest.
        int remainder = sending.NextLength - maxLength;
        int length = remainder > 0 && IsShort(remainder) ? Math.Min(maxLength, (sending.NextLength + 1) / 2) : maxLength;
        AddRange(ref packet, sending.TakeRange(length, maxLength));
        return plan.CodingFor(packet.BodyLength, HasTimeToSpare);
    }

    private Coding AddOnLadder(ref Packet packet)
    {
        HammingLinkCode code = _codes.LadderCode;

        // Room is left for an acknowledgement, so that the same data fits one packet if it must be sent again.
        int limit = PacketLimit;
        int maxLength = Ladder.LongestBody(code, limit) - Math.Max(Packet.MaxOverhead, OverheadOf(packet));
        if (sizer.Ceiling < limit)
        {
            maxLength = Math.Min(maxLength, Ladder.LongestBody(code, sizer.Ceiling) - OverheadOf(packet));
        }

        if (code == Ladder.Strongest && settings.FixedCode is null)
        {
            maxLength = Math.Min(maxLength, MostDataInHeavyNoise);
        }

        int bestLength = RoundToBlocks(sizer.BestDataLength + DataOverhead, Ladder.DataPerBlock(code)) - DataOverhead;
        bestLength = Math.Clamp(bestLength, 1, maxLength);

        // The last packet may have been lost for its length, so the next is not stretched to take a remainder.
        AddRange(ref packet, sending.TakeRange(bestLength, sizer.HasJustLost ? bestLength : maxLength));
        return _codes.ForData(packet.BodyLength, HasTimeToSpare, Math.Min(limit, sizer.Ceiling));
    }
}
