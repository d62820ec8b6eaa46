using HammingStream.Link.Packets;

namespace HammingStream.Link.Protocol;

/// <summary>Sends whatever there is at once, and probes when an answer is overdue or the peer has been quiet.</summary>
internal sealed class FullDuplexSchedule(LinkSettings settings, RttEstimator rtt, Liveness liveness, uint id) : ISchedule
{
    private const double FirstHelloWait = 0.1;

    // With no baud rate, and until a round trip has been measured, retries are kept to what 1,200 baud can carry.
    private readonly double _leastBlindWait = settings.ByteTime is null ? settings.KeepAlive / 2 : 0;

    // Hellos that came at a fixed rate could each meet the same burst of a periodic noise.
    private readonly Random _jitter = new((int)id);
    private double _helloStretch = 1;

    private double _helloEndedAt = double.NegativeInfinity;
    private double _numberedPacketEndedAt = double.NegativeInfinity;
    private int _hellosUnanswered;
    private int _probesSinceData;

    public bool HasMissedAnswer { get; private set; }

    public Plan Next(Needs needs)
    {
        if (needs.IsClosing)
        {
            return Plan.AtOnce(PacketKind.Close);
        }

        if (needs.OwesHello)
        {
            return Plan.AtOnce(PacketKind.Hello);
        }

        if (needs.IsConnecting)
        {
            double wait = Backoff.Wait(FirstHelloWait, _hellosUnanswered, longest: settings.KeepAlive);
            return new Plan(PacketKind.Hello, _helloEndedAt + (Math.Max(wait, _leastBlindWait) * _helloStretch));
        }

        if (needs.CanSendData)
        {
            return Plan.AtOnce(PacketKind.Data);
        }

        return needs.OwesAck ? Plan.AtOnce(PacketKind.Ack) : new Plan(PacketKind.Probe, ProbeTime(needs));
    }

    public void NoteSent(SentPacket sent, double now)
    {
        if (sent.Kind == PacketKind.Hello)
        {
            _helloEndedAt = sent.EndsAt;
            _hellosUnanswered++;
            _helloStretch = 1 + (_jitter.NextDouble() / 10);
        }

        if (sent.Number is { } number)
        {
            rtt.NoteSent(number, sent);
            _numberedPacketEndedAt = sent.EndsAt;
            _probesSinceData = sent.Kind == PacketKind.Probe ? _probesSinceData + 1 : 0;
            HasMissedAnswer = sent.Kind == PacketKind.Probe;
        }
    }

    public void NoteBytes(ReadOnlySpan<byte> bytes, bool isInPacket, double now)
    {
    }

    public void NoteHello(bool wasConnected, double now) => _hellosUnanswered = 0;

    public void NotePacket(in Packet packet, int length, double now) => HasMissedAnswer &= packet.Ack is null;

    // With no baud rate, data may wait in a buffer. While that drains, each packet's answer soon follows the last.
    private double LeftBy(int bytesInFlight)
    {
        if (settings.ByteTime is not null || bytesInFlight == 0)
        {
            return _numberedPacketEndedAt;
        }

        double packetTime = Math.Min(bytesInFlight * (rtt.ByteTimeBound ?? 0), settings.KeepAlive);
        return Math.Max(_numberedPacketEndedAt, rtt.LastAnswerAt) + packetTime;
    }

    private double ProbeTime(Needs needs)
    {
        double wait = Backoff.Wait(rtt.Timeout, _probesSinceData, longest: settings.KeepAlive / 4);
        if ((HasMissedAnswer && _probesSinceData > 1) || (needs.HasLostLately && needs.BytesInFlight > 0))
        {
            // Where the delay is long and packets get lost, one try in each round trip would be too few.
            wait = Math.Min(wait, settings.KeepAlive / 2);
        }

        if (!rtt.HasSample)
        {
            return _numberedPacketEndedAt + Math.Max(wait, 2 * _leastBlindWait);
        }

        double overdueAt = LeftBy(needs.BytesInFlight) + wait;
        return needs.AwaitsPeer ? overdueAt : Math.Max(overdueAt, liveness.LastSignAt + settings.ProbeInterval);
    }
}
