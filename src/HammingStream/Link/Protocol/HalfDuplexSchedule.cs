using HammingStream.Link.Packets;

namespace HammingStream.Link.Protocol;

/// <summary>
/// Takes turns on a shared wire. A turn is some data and then a hand-over, or else one hello. When a turn is lost, the
/// primary waits for the wire to be quiet and takes it back. A secondary speaks with no turn only to say hello.
/// </summary>
internal sealed class HalfDuplexSchedule(LinkSettings settings, RttEstimator rtt, uint id) : ISchedule
{
    // With its hand-over and two more after lost turns, a turn fits the map of one acknowledgement.
    private const int MostDataPacketsInTurn = Ack.MapLength - 2;

    // An idle primary waits for a quarter of the time since the last data before it polls, but at least this long.
    private const double ShortestPollWait = 0.002;

    // Room for the hello of a peer on a slow line whose speed is not known.
    private const double LongestHelloWait = 2;

    // A hello that is followed by this much quiet was not inside a packet. It is well short of a primary's first retry.
    private const double AnswerWait = 0.05;

    // Retries end up this far apart, so that the wire is mostly quiet and a late answer can get through.
    private const int BytesBetweenRetries = 128;

    // Noise seldom takes more hand-overs in a row than this.
    private const int MostTurnsLostByChance = 4;

    private readonly bool _isPrimary = settings.Mode == HammingLinkMode.Primary;
    private readonly SharedWire _wire = new(settings, rtt);

    // Waits that never varied could meet the peer's packets time after time.
    private readonly Random _jitter = new((int)id);
    private double _stretch = 1;

    private TurnState _turn = settings.Mode == HammingLinkMode.Primary ? TurnState.Holding : TurnState.Listening;
    private double _turnGivenAt;
    private int _dataPacketsInTurn;
    private bool _peerSentData;
    private byte? _handOverNumber;
    private int _turnsUnanswered;
    private bool _lastTurnHadData;
    private int _dataTurnsUnanswered;
    private double _lastDataAt;

    public bool HasMissedAnswer => _turnsUnanswered > 0;

    // How long the wire must be quiet before an answer is overdue.
    private double FirstWait => rtt.Timeout + (rtt.HasSample ? _wire.StoringTime : settings.FewPackets / 4);

    // The measured time of a byte includes some of the line's delay, so that is allowed for.
    private bool IsTurnUsedUp =>
        _dataPacketsInTurn >= MostDataPacketsInTurn
        || _wire.BytesInTurn * settings.ByteTime >= settings.KeepAlive
        || _wire.BytesInTurn * _wire.ByteTime >= settings.KeepAlive + (2 * rtt.Shortest);

    public Plan Next(Needs needs)
    {
        Plan plan = _turn == TurnState.Listening ? PlanWithoutTurn(needs) : PlanTurn(needs);
        return plan.NoSoonerThan(_wire.ReleasedAt);
    }

    public void NoteSent(SentPacket sent, double now)
    {
        bool startsTurn = _turn != TurnState.Sending;
        if (startsTurn)
        {
            _wire.StartTurn(now);
        }

        _wire.NoteSent(sent);
        if (sent.Number is { } number)
        {
            // Only a hand-over is answered at once. When one that follows data leaves depends on the wire's speed.
            bool isTimed = sent.Kind == PacketKind.HandOver && (startsTurn || _wire.IsAsFastAsPort);
            rtt.NoteSent(number, isTimed ? sent : null);
        }

        if (sent.Kind == PacketKind.Data)
        {
            _turn = TurnState.Sending;
            _dataPacketsInTurn++;
            _lastDataAt = now;
        }
        else if (sent.Kind != PacketKind.Close)
        {
            EndTurn(sent.Number);
        }
    }

    public void NoteBytes(int count, double now) => _wire.NoteBytes(count, now);

    public void NoteHello(double now)
    {
        _wire.NotePacket(length: 0, now);
        _lastDataAt = now;
        TakeTurn(TurnState.Greeted, now);
    }

    public void NotePacket(in Packet packet, double now)
    {
        _wire.NotePacket(PacketHeader.Length + packet.BodyLength, now);
        if (!packet.Data.IsEmpty)
        {
            _peerSentData = true;
            _lastDataAt = now;
        }

        if (!packet.HandsOverTurn || _turn != TurnState.Listening)
        {
            return;
        }

        bool answersLastTurn = _handOverNumber is { } number && packet.Ack?.Latest == number;
        if (answersLastTurn)
        {
            _wire.NoteAnswer(now);
            rtt.BoundByteTime(_wire.ByteTime);
            _dataTurnsUnanswered = _lastTurnHadData ? 0 : _dataTurnsUnanswered;
        }

        // A late answer to an earlier hand-over gives the primary no turn, since the answer to the last is on its way.
        bool isLate = _isPrimary && _handOverNumber is not null && !answersLastTurn;
        if (!isLate)
        {
            TakeTurn(TurnState.Holding, now);
        }
    }

    private void TakeTurn(TurnState state, double now)
    {
        if (_dataTurnsUnanswered > MostTurnsLostByChance)
        {
            _wire.DoubtSpeed(times: _dataTurnsUnanswered - MostTurnsLostByChance);
        }

        _turn = state;
        _turnGivenAt = now;
        _turnsUnanswered = 0;
    }

    private void EndTurn(byte? handOverNumber)
    {
        _lastTurnHadData = _turn == TurnState.Sending;
        _dataTurnsUnanswered += _lastTurnHadData ? 1 : 0;
        _turnsUnanswered++;
        _turn = TurnState.Listening;
        _dataPacketsInTurn = 0;
        _peerSentData = false;
        _handOverNumber = handOverNumber;
        _stretch = 1 + (_jitter.NextDouble() / 2);
    }

    private Plan PlanTurn(Needs needs)
    {
        if (needs.IsClosing)
        {
            return Plan.AtOnce(PacketKind.Close);
        }

        if (needs.IsConnecting || (needs.OwesHello && _turn == TurnState.Greeted))
        {
            return Plan.AtOnce(PacketKind.Hello);
        }

        // The line is first measured by a hand-over alone.
        if (needs.CanSendData && rtt.HasSample && (_turn != TurnState.Sending || !IsTurnUsedUp))
        {
            return Plan.AtOnce(PacketKind.Data);
        }

        bool isIdle = _isPrimary && _turn != TurnState.Sending && !_peerSentData;
        return isIdle ? new Plan(PacketKind.HandOver, PollTime(needs)) : Plan.AtOnce(PacketKind.HandOver);
    }

    private Plan PlanWithoutTurn(Needs needs)
    {
        int retries = Math.Max(_turnsUnanswered - 1, 0);
        if (needs.IsConnecting)
        {
            double wait = Backoff.Wait(FirstWait, retries, LongestHelloWait + settings.FewPackets);
            return new Plan(PacketKind.Hello, _wire.QuietFor(wait * _stretch));
        }

        // Until the peer has sent a packet, there is no data for a hello to be part of, and no turn to wait out.
        if (needs.OwesHello && (!_isPrimary || !rtt.HasSample))
        {
            return new Plan(PacketKind.Hello, _wire.QuietFor(AnswerWait));
        }

        if (!_isPrimary)
        {
            return Plan.Nothing;
        }

        double longest = (settings.KeepAlive / 4) + (BytesBetweenRetries * _wire.ByteTime);
        double overdue = Backoff.Wait(FirstWait, retries, longest);

        // A secondary that has restarted can read only a hello.
        PacketKind kind = needs.OwesHello || retries % 3 == 2 ? PacketKind.Hello : PacketKind.HandOver;
        return new Plan(kind, _wire.QuietFor(retries == 0 ? overdue : overdue * _stretch));
    }

    private double PollTime(Needs needs)
    {
        double longest = needs.AwaitsPeer ? Math.Min(settings.PollInterval, LinkSettings.UsualPollInterval) : settings.PollInterval;
        return _turnGivenAt + Math.Min(Math.Max((_turnGivenAt - _lastDataAt) / 4, ShortestPollWait), longest);
    }
}
