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

    // An idle primary waits for a quarter of the time since the last data before it polls, within these bounds.
    private const double ShortestPollWait = 0.002;
    private const double LongestPollWait = 0.1;

    // Room for the hello of a peer on a slow line whose speed is not known.
    private const double LongestHelloWait = 2;

    // A hello that is followed by this much quiet was not inside a packet. It is well short of a primary's first retry.
    private const double AnswerWait = 0.05;

    private readonly bool _isPrimary = settings.Mode == HammingLinkMode.Primary;
    private readonly SharedWire _wire = new(settings);

    // Two ends that start together must not go on colliding, so each stretches its waits by its own amount.
    private readonly Random _jitter = new((int)id);
    private double _helloStretch = 1;

    private bool _hasTurn = settings.Mode == HammingLinkMode.Primary;
    private bool _isTurnFromHello;
    private double _turnGivenAt;
    private int _dataPacketsInTurn;
    private bool _peerSentData;
    private byte? _handOverNumber;
    private int _turnsUnanswered;
    private double _lastDataAt;

    public bool HasMissedAnswer => _turnsUnanswered > 0;

    // With no baud rate, the line is first measured by a hand-over alone, whose answer is given plenty of time.
    private bool KnowsLine => settings.ByteTime is not null || rtt.HasSample;

    private bool IsTurnUsedUp =>
        _dataPacketsInTurn >= MostDataPacketsInTurn
        || (_dataPacketsInTurn > 0 && _wire.TimeUsedByTurn >= settings.KeepAlive);

    public Plan Next(Needs needs)
    {
        if (!_hasTurn)
        {
            return PlanWithoutTurn(needs);
        }

        if (needs.IsClosing)
        {
            return Plan.AtOnce(PacketKind.Close);
        }

        if (needs.IsConnecting || (needs.OwesHello && _isTurnFromHello))
        {
            return Plan.AtOnce(PacketKind.Hello);
        }

        if (needs.CanSendData && KnowsLine && !IsTurnUsedUp)
        {
            return Plan.AtOnce(PacketKind.Data);
        }

        bool isIdle = _isPrimary && _dataPacketsInTurn == 0 && !_peerSentData;
        return isIdle ? new Plan(PacketKind.HandOver, PollTime()) : Plan.AtOnce(PacketKind.HandOver);
    }

    public void NoteSent(SentPacket sent, double now)
    {
        if (_dataPacketsInTurn == 0)
        {
            _wire.StartTurn(now);
        }

        _wire.NoteSent(sent);
        if (sent.Number is { } number)
        {
            // Only a hand-over is answered at once. With no baud rate, nobody knows when one that follows data leaves.
            bool isTimed = sent.Kind == PacketKind.HandOver && (settings.ByteTime is not null || _dataPacketsInTurn == 0);
            rtt.NoteSent(number, isTimed ? sent : null);
        }

        if (sent.Kind == PacketKind.Data)
        {
            _dataPacketsInTurn++;
            _lastDataAt = now;
        }
        else if (sent.Kind != PacketKind.Close)
        {
            _hasTurn = false;
            _isTurnFromHello = false;
            _dataPacketsInTurn = 0;
            _peerSentData = false;
            _handOverNumber = sent.Number;
            _turnsUnanswered++;
            _helloStretch = 1 + (_jitter.NextDouble() / 2);
        }
    }

    public void NoteBytes(int count, double now) => _wire.NoteBytes(count, now);

    public void NoteHello(double now)
    {
        TakeTurn(now);
        _isTurnFromHello = true;
    }

    public void NotePacket(in Packet packet, double now)
    {
        _wire.NotePacket(now);

        if (!packet.Data.IsEmpty)
        {
            _peerSentData = true;
            _lastDataAt = now;
        }

        if (!packet.HandsOverTurn || _hasTurn)
        {
            return;
        }

        bool answersLastTurn = _handOverNumber is { } number && packet.Ack?.Latest == number;
        if (answersLastTurn)
        {
            _wire.NoteAnswer(now);
        }

        // A late answer to an earlier hand-over gives the primary no turn, since the answer to the last is on its way.
        bool isLate = _isPrimary && _handOverNumber is not null && !answersLastTurn;
        if (!isLate)
        {
            TakeTurn(now);
        }
    }

    private void TakeTurn(double now)
    {
        _hasTurn = true;
        _turnGivenAt = now;
        _turnsUnanswered = 0;
    }

    private Plan PlanWithoutTurn(Needs needs)
    {
        int retries = Math.Max(_turnsUnanswered - 1, 0);
        if (needs.IsConnecting)
        {
            double wait = Backoff.Wait(rtt.Timeout, retries, LongestHelloWait) * _helloStretch;
            return new Plan(PacketKind.Hello, _wire.QuietFor(wait));
        }

        if (!_isPrimary)
        {
            return needs.OwesHello ? new Plan(PacketKind.Hello, _wire.QuietFor(AnswerWait)) : Plan.Nothing;
        }

        // A secondary that has restarted can read only a hello.
        PacketKind kind = needs.OwesHello || retries % 3 == 2 ? PacketKind.Hello : PacketKind.HandOver;
        double overdue = KnowsLine ? Backoff.Wait(rtt.Timeout, retries, longest: settings.KeepAlive / 4) : settings.KeepAlive;
        return new Plan(kind, _wire.QuietFor(overdue));
    }

    private double PollTime()
    {
        double wait = Math.Clamp((_turnGivenAt - _lastDataAt) / 4, ShortestPollWait, LongestPollWait);
        return _turnGivenAt + Math.Min(wait, settings.KeepAlive);
    }
}
