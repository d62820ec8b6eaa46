#nullable enable
using HammingStream.Link.Packets;
using HammingStream.Link.Protocol;

namespace HammingStream.LinkSimulation;

/// <summary>One connection of .NET's state machine.</summary>
internal sealed class SimulatedEnd(LinkSettings settings, uint id, double startedAt) : LineEnd(id, startedAt)
{
    private readonly byte[] _packet = new byte[PacketHeader.MaxPacketLength];

    public LinkSettings Settings => settings;

    public Connection Connection { get; } = new(settings, id);

    public override bool IsUp => Connection.HasConnected && Connection.Failure is null;

    public override string? Fault => Connection.Failure?.Message;

    protected override int Unconfirmed => Connection.Outbox.UnconfirmedMessages;

    public override void Step(LinePort port, double now, Func<byte[], byte[]>? tamper)
    {
        double ownTime = now - StartedAt;
        Connection.Receive(port.Read(now), ownTime);
        RunProgram(now);
        Connection.Advance(ownTime);
        while (now >= RoomAt(port) && Connection.Transmit(_packet, ownTime) is > 0 and int length)
        {
            port.Write(tamper is null ? _packet.AsSpan(0, length) : tamper(_packet[..length]), now);
        }
    }

    public override double NextStep(LinePort port, double now) => Math.Max(StartedAt + Connection.Deadline, RoomAt(port));

    protected override bool TrySend(int index)
    {
        if (!Connection.Outbox.HasRoom)
        {
            return false;
        }

        Connection.Outbox.Add(Messages[index]);
        return true;
    }

    protected override byte[]? TryReceive() => Connection.Inbox.TryTake(out var message) ? message : null;

    private static double RoomAt(LinePort port) => port.Outgoing.RoomAt(PacketHeader.MaxPacketLength);
}
