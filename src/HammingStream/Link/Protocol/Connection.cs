using System.Buffers;
using HammingStream.Link.Packets;

namespace HammingStream.Link.Protocol;

/// <summary>
/// One connection, from the first hello to its failure or close, as a state machine with no I/O and no clock.
/// Bytes and the time go in; packets and the next deadline come out. Times are seconds since it was made.
/// </summary>
internal sealed class Connection : IPacketSink
{
    // A close or a refusal is never acknowledged, so it is sent several times.
    // That many hellos also let the peer see for itself that the line spoils bytes.
    private const int Farewells = LineTest.RepeatsThatProveSpoiling;

    // Longer than any pause inside a packet, on a line that is not slow.
    private const double LongestPause = 0.5;

    private readonly LinkSettings _settings;
    private readonly Handshake _handshake;
    private readonly PacketReader _reader;
    private readonly PacketBuilder _builder;
    private readonly SendWindow _sending;
    private readonly ReceiveWindow _receiving;
    private readonly ISchedule _schedule;
    private readonly Pacer _pacer;
    private readonly Liveness _liveness;
    private readonly StallWatch _stall;
    private readonly FlightLimit _flightLimit;
    private readonly HelloPause _helloPause = new();
    private readonly RttEstimator _rtt;
    private readonly NoiseMeter _noise = new();

    private double _heardAt;
    private byte? _latestAcknowledged;
    private int _farewellsLeft;
    private long _packetsSent;

    /// <param name="settings">This end's settings.</param>
    /// <param name="id">A random number other than 0, which no other connection has had.</param>
    public Connection(LinkSettings settings, uint id)
    {
        _settings = settings;
        _rtt = new RttEstimator(settings);
        var sizer = new PacketSizer();
        _handshake = new Handshake(settings, id);
        _reader = new PacketReader(this, bytes => StrayBytes?.Write(bytes.Span));
        Outbox = new Outbox(settings.SendBufferSize);
        _flightLimit = new FlightLimit(settings, _rtt);
        _sending = new SendWindow(Outbox, sizer, _flightLimit);
        _receiving = new ReceiveWindow(settings.Window);
        _builder = new PacketBuilder(settings, Outbox, _sending, _receiving, sizer, _noise, _rtt);
        _pacer = new Pacer(settings);
        _liveness = new Liveness(settings, _rtt);
        _stall = new StallWatch(settings);
        _schedule = settings.Mode == HammingLinkMode.FullDuplex
            ? new FullDuplexSchedule(settings, _rtt, _liveness, id)
            : new HalfDuplexSchedule(settings, _rtt, id);
        Inbox = new Inbox(_receiving, settings.MaxMessageSize);
    }

    public Outbox Outbox { get; }

    /// <summary>Gets the bytes that belong to no packet, even after a failure.</summary>
    public IBufferWriter<byte>? StrayBytes { get; init; }

    /// <summary>Its messages can still be read after a failure.</summary>
    public Inbox Inbox { get; }

    /// <summary>Whether the handshake succeeded, even if the connection has failed since.</summary>
    public bool HasConnected => _handshake.Peer is not null;

    public Failure? Failure { get; private set; }

    /// <summary>Whether it has failed, and has nothing more to tell the peer.</summary>
    public bool IsFinished => Failure is not null && _farewellsLeft == 0;

    public bool IsSilent { get; private set; }

    public long PacketsReceived => _noise.PacketsReceived;

    public int PeerMaxMessageSize => (int)Math.Min(_handshake.Peer?.MessageLimit ?? 0, HammingLinkOptions.LargestMessageSize);

    /// <summary>
    /// The seconds that a few packets and round trips take. On a slow line, any wait for the peer needs them too.
    /// </summary>
    public double LineAllowance => (3 * _rtt.Timeout) + _settings.FewPackets;

    /// <summary>While this is set, the peer can connect, but is given no room for data.</summary>
    public bool IsHeld
    {
        get => _receiving.IsHeld;
        set => _receiving.IsHeld = value;
    }

    /// <summary>
    /// When to call <see cref="Transmit"/>, unless bytes arrive or the program does something before then.
    /// </summary>
    public double Deadline => Math.Min(IsFinished ? double.PositiveInfinity : Math.Min(NextPlan().Time, NextTimeout), StraysDueAt);

    // Bytes that could be the start of a packet are stray once the line has stayed quiet.
    private double StraysDueAt => _reader.HoldsBytes ? _heardAt + LongestPause + _settings.FewPackets : double.PositiveInfinity;

    private double GiveUpAt => HasConnected ? _liveness.GoneAt : _settings.ConnectTimeout;

    private double NextTimeout => HasConnected && !IsSilent ? _liveness.SilentAt : GiveUpAt;

    public void Receive(ReadOnlySpan<byte> bytes, double now)
    {
        if (bytes.IsEmpty)
        {
            return;
        }

        _heardAt = now;
        _handshake.NoteBytes();
        _schedule.NoteBytes(bytes, isInPacket: _reader.HoldsBytes, now);
        _reader.Read(bytes);
        Advance(now);
    }

    /// <summary>Writes the next packet if one is due, and returns its length or 0.</summary>
    /// <param name="destination">Has room for <see cref="PacketHeader.MaxPacketLength"/> bytes.</param>
    /// <param name="now">The time.</param>
    public int Transmit(Span<byte> destination, double now)
    {
        Advance(now);
        Plan plan = NextPlan();
        if (now < plan.Time)
        {
            return 0;
        }

        int length;
        byte? number = null;
        if (plan.Kind == PacketKind.Hello)
        {
            length = _handshake.TakeHello().Write(destination);
        }
        else
        {
            Packet packet = _builder.Build(plan.Kind, _schedule.HasMissedAnswer, out Coding coding);
            length = packet.Write(destination, coding, _handshake.Id, _handshake.Peer!.Id);
            number = packet.Number;
        }

        _schedule.NoteSent(new SentPacket(plan.Kind, number, length, EndsAt: _pacer.Add(length, now)), now);
        _packetsSent++;
        if (Failure is not null && (plan.Kind == PacketKind.Close || !HasConnected))
        {
            _farewellsLeft--;
        }

        return length;
    }

    /// <summary>Writes as many packets as are due and surely fit, and returns their length.</summary>
    public int TransmitAll(Span<byte> destination, double now)
    {
        int total = 0;
        int length;
        do
        {
            length = Transmit(destination[total..], now);
            total += length;
        }
        while (length > 0 && destination.Length - total >= PacketHeader.MaxPacketLength);
        return total;
    }

    /// <summary>Notices silence and timeouts. <see cref="Receive"/> and <see cref="Transmit"/> do this too.</summary>
    public void Advance(double now)
    {
        if (now >= StraysDueAt)
        {
            _reader.FlushStrayBytes();
        }

        if (IsFinished)
        {
            return;
        }

        _liveness.NoteAwaiting(_sending.AwaitsPeer || !_rtt.HasSample, now);
        IsSilent = HasConnected && now >= _liveness.SilentAt;
        if (now >= GiveUpAt)
        {
            Drop(HasConnected ? Failure.TimedOut(_settings.Timeout) : _handshake.ExplainTimeout());
        }
        else if (_stall.HasTimedOut)
        {
            Close(Failure.DataStalled(_settings.Timeout));
        }
        else if (Inbox.RefusedLength is { } length)
        {
            Close(Failure.MessageTooLong(length, _settings.MaxMessageSize));
        }
    }

    /// <summary>Ends the connection, and tells the peer.</summary>
    public void Close(Failure failure)
    {
        if (Failure is null)
        {
            Failure = failure;
            _farewellsLeft = HasConnected || _handshake.Failure is not null ? Farewells : 0;
            Inbox.FillLast();
        }
    }

    /// <summary>Ends the connection, and sends nothing more.</summary>
    public void Drop(Failure failure)
    {
        Close(failure);
        _farewellsLeft = 0;
    }

    public HammingLinkStatistics GetStatistics() => new()
    {
        RoundTripTime = TimeSpan.FromTicks((long)(_rtt.Smoothed * TimeSpan.TicksPerSecond)),
        PacketsSent = _packetsSent,
        PacketsRepeated = _sending.PacketsRepeated,
        PacketsReceived = _noise.PacketsReceived,
        CorrectedBits = _noise.CorrectedBits,
        DamagedPackets = _reader.DamagedPackets,
        StrayBytes = _reader.StrayBytes,
        BitErrorRate = _noise.BitErrorRate,
        SendingCode = _builder.PeerWantedCode,
        ReceivingCode = _noise.WantedCode,
        UnconfirmedMessages = Outbox.UnconfirmedMessages,
        ConfirmedBytes = Outbox.ConfirmedMessageBytes,
        IsSilent = IsSilent,
    };

    Verdict IPacketSink.Take(PacketHeader header, ReadOnlySpan<byte> body, ReadOnlySpan<byte> uncorrected)
    {
        if (IsFinished || (Failure is not null && !HasConnected))
        {
            return Verdict.Foreign;
        }

        // Correction makes garbage of a hello that has lost bytes, whose test bytes may show why.
        bool isHello = Hello.IsHello(header, body) || (!HasConnected && Hello.IsHello(header, uncorrected));
        return isHello ? TakeHello(body, uncorrected) : TakePacket(header, body);
    }

    void IPacketSink.Measure(int packetLength, Corrections corrections, Verdict verdict) =>
        _noise.Add(packetLength, corrections, verdict);

    private Plan NextPlan()
    {
        if (IsFinished)
        {
            return Plan.Nothing;
        }

        var needs = new Needs(
            IsConnecting: !HasConnected,
            IsClosing: Failure is not null,
            _handshake.OwesHello,
            OwesAck: _receiving.OwesAck || _noise.HasNews,
            CanSendData: _sending.CanSend,
            _sending.AwaitsPeer,
            _sending.HasLostLately,
            _sending.BytesInFlight);

        // Ends that cannot agree cannot take turns either, so a refusal does not wait for one.
        if (needs.IsConnecting && needs.IsClosing)
        {
            return new Plan(PacketKind.Hello, _pacer.ReadyAt);
        }

        Plan plan = _schedule.Next(needs).NoSoonerThan(_pacer.ReadyAt);
        return needs.IsConnecting ? plan.NoSoonerThan(_helloPause.Defer(plan.Time)) : plan;
    }

    private Verdict TakeHello(ReadOnlySpan<byte> body, ReadOnlySpan<byte> uncorrected)
    {
        bool wasConnected = HasConnected;
        Hello? hello = Hello.Read(body);
        bool isEcho = hello is null ? Hello.SeemsToBeFrom(body, _handshake.Id) : hello.Id == _handshake.Id;
        if (!isEcho)
        {
            _helloPause.NoteAnswer(_heardAt);
        }

        if (_handshake.Hear(hello, Hello.TestBytesOf(uncorrected), isEcho))
        {
            _schedule.NoteHello(wasConnected, _heardAt);
        }

        if (_handshake.Failure is { } failure)
        {
            // A peer that is refused must learn why. One that has restarted has no use for word of the old connection.
            if (wasConnected)
            {
                Drop(failure);
            }
            else
            {
                Close(failure);
            }
        }
        else if (!wasConnected && _handshake.Peer is { } peer)
        {
            _builder.Meet(peer);
            _liveness.NoteSign(_heardAt);
        }

        if (hello is null)
        {
            return Verdict.Damaged;
        }

        return isEcho ? Verdict.Echo : Verdict.Good;
    }

    private Verdict TakePacket(PacketHeader header, ReadOnlySpan<byte> body)
    {
        if (_handshake.Peer is not { } peer)
        {
            return Verdict.Foreign;
        }

        bool isWellFormed = Packet.TryRead(body, _receiving.Received, Outbox.Confirmed, out Packet packet);
        if (!isWellFormed || !packet.CrcBetween(peer.Id, _handshake.Id).Matches(body))
        {
            bool isOwnEcho = _settings.IsShared && packet.IsFromSecondary == (_settings.Mode == HammingLinkMode.Secondary);
            return isOwnEcho ? JudgeEcho(body, peer) : Verdict.Damaged;
        }

        _handshake.NotePacket();
        _builder.NotePacket(packet, header.Code);
        _schedule.NotePacket(packet, PacketHeader.Length + header.CodedLength, _heardAt);
        if (packet.Ack is { } ack)
        {
            TakeAck(ack, header.Code);
        }

        if (packet.Number is { } number)
        {
            _receiving.Add(number, packet.Offset, packet.Data);
            Inbox.Fill();
        }

        if (!packet.Data.IsEmpty)
        {
            _liveness.NoteSign(_heardAt);
            _flightLimit.NoteHeard(packet.Data.Length);
        }

        if (packet.Closes)
        {
            Drop(Failure.PeerClosed);
        }

        return Verdict.Good;
    }

    private Verdict JudgeEcho(ReadOnlySpan<byte> body, Hello peer)
    {
        bool isIntact = Packet.TryRead(body, Outbox.Confirmed, _receiving.Received, out Packet own)
            && own.CrcBetween(_handshake.Id, peer.Id).Matches(body);
        return isIntact ? Verdict.Echo : Verdict.Foreign;
    }

    private void TakeAck(Ack ack, HammingLinkCode code)
    {
        if (ack.Received < Outbox.Confirmed)
        {
            // A repeat of an old packet.
            return;
        }

        if (ack.Received > _sending.Next)
        {
            Close(Failure.AckOfUnsentData);
            return;
        }

        // A Reed–Solomon packet that was cut short can be read once the answer to a retry has filled it up. If that
        // counted as a round trip, each wait for a lost turn would be longer than the last.
        bool isNew = ack.Latest != _latestAcknowledged;
        bool mayHaveWaitedForRetry = code == HammingLinkCode.ReedSolomon && ack.Latest != _sending.LastNumber;
        if (_settings.IsShared ? !mayHaveWaitedForRetry : isNew)
        {
            _rtt.NoteAcknowledged(ack.Latest, _heardAt);
        }

        if (isNew)
        {
            _latestAcknowledged = ack.Latest;
            _liveness.NoteSign(_heardAt);
            _stall.NoteAnswer(isStalled: ack.Received == Outbox.Confirmed && ack.Received < _sending.Next, _heardAt);
        }

        _sending.IsStuck = _stall.IsStuck;
        _sending.Acknowledge(ack, _heardAt);
    }
}
