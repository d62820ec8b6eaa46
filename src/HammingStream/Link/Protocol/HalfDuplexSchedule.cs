using HammingStream.Link.Packets;

namespace HammingStream.Link.Protocol;

/// <summary>
/// Takes turns on a shared wire. A turn is some data and then a hand-over, or else one hello. When a turn is lost, the
/// primary waits for the wire to be quiet and takes it back. A secondary speaks with no turn only to say hello.
/// </summary>
internal sealed class HalfDuplexSchedule : ISchedule
{
    // An idle primary waits for a quarter of the time since the last data before it polls, but at least this long.
    private const double ShortestPollWait = 0.002;

    // A hello that is followed by this much quiet was not inside a packet. It is well short of a primary's first retry.
    private const double AnswerWait = 0.05;

    // Retries end up this far apart, so that the wire is mostly quiet and a late answer can get through.
    private const int BytesBetweenRetries = 96;

    // A secondary that has restarted can read only a hello, so one in this many retries is a hello.
    private const int RetriesPerHello = 4;

    private readonly LinkSettings _settings;
    private readonly RttEstimator _rtt;
    private readonly SharedWire _wire;
    private readonly TurnLimit _limit;

    // Waits that never varied could meet the peer's packets time after time.
    private readonly Random _jitter;
    private double _jitterShare;

    private TurnState _turn;
    private double _turnGivenAt;
    private bool _peerSentData;
    private byte? _handOverNumber;
    private int _turnsUnanswered;
    private double _lastDataAt;

    public HalfDuplexSchedule(LinkSettings settings, RttEstimator rtt, uint id)
    {
        _settings = settings;
        _rtt = rtt;
        _wire = new SharedWire(settings, rtt);
        _limit = new TurnLimit(settings, _wire.Speed);
        _jitter = new Random((int)id);
        _turn = IsPrimary ? TurnState.Holding : TurnState.Waiting;
    }

    public bool HasMissedAnswer => _turnsUnanswered > 0;

    private bool IsPrimary => _settings.Mode == HammingLinkMode.Primary;

    private bool HasTurn => _turn is not (TurnState.Waiting or TurnState.Listening);

    private int Retries => Math.Max(_turnsUnanswered - 1, 0);

    public Plan Next(Needs needs) => (HasTurn ? PlanTurn(needs) : PlanWithoutTurn(needs)).NoSoonerThan(_wire.ReleasedAt);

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
            bool isTimed = sent.Kind == PacketKind.HandOver && (startsTurn || _wire.Speed.IsAsFastAsPort);
            _rtt.NoteSent(number, isTimed ? sent : null);
        }

        if (sent.Kind == PacketKind.Data)
        {
            _turn = TurnState.Sending;
            _limit.NoteData();
            _lastDataAt = now;
        }
        else if (sent.Kind != PacketKind.Close)
        {
            EndTurn(sent.Number, now);
        }
    }

    public void NoteBytes(ReadOnlySpan<byte> bytes, bool isInPacket, double now) => _wire.NoteBytes(bytes, isInPacket, now);

    public void NoteHello(bool wasConnected, double now)
    {
        _wire.NotePacket(length: 0, followsTurn: false, now);
        if (wasConnected)
        {
            // It may be part of a packet's data, so it gives no turn.
            return;
        }

        _turn = TurnState.Greeted;
        _turnGivenAt = now;
        _turnsUnanswered = 0;
        _lastDataAt = now;
    }

    public void NotePacket(in Packet packet, int length, double now)
    {
        if (_turn == TurnState.Waiting && _handOverNumber is { } number && packet.Ack?.Latest == number)
        {
            _turn = TurnState.Listening;
            _rtt.Discount(number, _wire.ExtraTimeOfAnswer);
            _turnsUnanswered = 0;
            _limit.NoteAnswered();
        }

        _wire.NotePacket(length, followsTurn: _turn == TurnState.Listening, now);
        if (!packet.Data.IsEmpty)
        {
            _peerSentData = true;
            _lastDataAt = now;
        }

        // A late answer to an earlier hand-over gives the primary no turn, since the answer to the last is on its way.
        bool isLate = IsPrimary && _turn == TurnState.Waiting && _handOverNumber is not null;
        if (!packet.HandsOverTurn || HasTurn || isLate)
        {
            return;
        }

        if (_turn == TurnState.Listening)
        {
            _wire.NoteAnswer(now);
        }

        _limit.NoteLost(now);
        _turn = TurnState.Holding;
        _turnGivenAt = now;
    }

    private void EndTurn(byte? handOverNumber, double now)
    {
        _limit.NoteLost(now);
        _turn = TurnState.Waiting;
        _limit.EndTurn();
        _turnsUnanswered++;
        _peerSentData = false;
        _handOverNumber = handOverNumber;
        _jitterShare = _jitter.NextDouble();
    }

    // The line is first measured by a hand-over alone.
    private bool CanSendData(Needs needs) =>
        needs.CanSendData
        && _rtt.HasSample
        && !_limit.IsReached
        && (_turn != TurnState.Sending || _wire.TimeUsedByTurn < _settings.KeepAlive);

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

        if (CanSendData(needs))
        {
            return Plan.AtOnce(PacketKind.Data);
        }

        bool isIdle = IsPrimary && _turn != TurnState.Sending && !_peerSentData;
        return isIdle ? new Plan(PacketKind.HandOver, PollTime(needs)) : Plan.AtOnce(PacketKind.HandOver);
    }

    private Plan PlanWithoutTurn(Needs needs)
    {
        if (needs.IsConnecting)
        {
            // Two ends that start together must not go on colliding.
            return new Plan(PacketKind.Hello, _wire.QuietFor(RetryWait() * (IsPrimary ? 1 : 2)));
        }

        // Until the peer has sent a packet, a primary has no turn of the peer's to wait out.
        if (needs.OwesHello && (!IsPrimary || !_rtt.HasSample))
        {
            return new Plan(PacketKind.Hello, _wire.QuietFor(AnswerWait));
        }

        return IsPrimary ? new Plan(KindOfRetry(needs), _wire.QuietFor(RetryWait())) : Plan.Nothing;
    }

    private PacketKind KindOfRetry(Needs needs)
    {
        if (needs.OwesHello || Retries % RetriesPerHello == RetriesPerHello - 1)
        {
            return PacketKind.Hello;
        }

        // A peer that has had its turn, and whose hand-over was lost, must not keep the primary's data waiting.
        bool hasPeerHadTurn = _turn == TurnState.Listening && !needs.IsClosing;
        return hasPeerHadTurn && CanSendData(needs) ? PacketKind.Data : PacketKind.HandOver;
    }

    // How long the wire must be quiet before an answer is overdue.
    private double RetryWait()
    {
        double longest = (_settings.KeepAlive / 4) + (BytesBetweenRetries * _wire.Speed.ByteTime);
        double wait = Backoff.Wait(_rtt.Timeout + _wire.StoringTime, Retries, longest);
        bool mayBeColliding = Retries > 1 || !_rtt.HasSample;
        return mayBeColliding ? wait + (_jitterShare * Math.Min(wait, longest)) : wait;
    }

    private double PollTime(Needs needs)
    {
        double longest = needs.AwaitsPeer
            ? Math.Min(_settings.PollInterval, LinkSettings.UsualPollInterval)
            : _settings.PollInterval;
        return _turnGivenAt + Math.Min(Math.Max((_turnGivenAt - _lastDataAt) / 4, ShortestPollWait), longest);
    }
}
