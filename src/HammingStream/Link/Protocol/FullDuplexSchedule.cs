using HammingStream.Link.Packets;

namespace HammingStream.Link.Protocol;

/// <summary>Sends whatever there is at once, and probes when an answer is overdue or the peer has been quiet.</summary>
internal sealed class FullDuplexSchedule(LinkSettings settings, RttEstimator rtt, Liveness liveness) : ISchedule
{
    private const double FirstHelloWait = 0.1;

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
            return new Plan(PacketKind.Hello, _helloEndedAt + wait);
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
        }

        if (sent.Number is { } number)
        {
            rtt.NoteSent(number, sent.EndsAt);
            _numberedPacketEndedAt = sent.EndsAt;
            _probesSinceData = sent.Kind == PacketKind.Probe ? _probesSinceData + 1 : 0;
            HasMissedAnswer = sent.Kind == PacketKind.Probe;
        }
    }

    public void NoteBytes(int count, double now)
    {
    }

    public void NoteHello(double now) => _hellosUnanswered = 0;

    public void NotePacket(in Packet packet, double now) => HasMissedAnswer &= packet.Ack is null;

    private double ProbeTime(Needs needs)
    {
        double overdueAt = _numberedPacketEndedAt + Backoff.Wait(rtt.Timeout, _probesSinceData, settings.KeepAlive / 4);
        bool needsAnswer = needs.AwaitsPeer || !rtt.HasSample;
        return needsAnswer ? overdueAt : Math.Max(overdueAt, liveness.LastSignAt + settings.KeepAlive);
    }
}
