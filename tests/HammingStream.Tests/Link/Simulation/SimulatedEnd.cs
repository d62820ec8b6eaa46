using HammingStream.Link.Protocol;

namespace HammingStream.LinkSimulation;

/// <summary>One connection, and a program that sends and reads on it.</summary>
internal sealed class SimulatedEnd(LinkSettings settings, uint id, double startedAt)
{
    public LinkSettings Settings => settings;

    public Connection Connection { get; } = new(settings, id);

    public double StartedAt => startedAt;

    public Messages Messages { get; set; } = Messages.OfLength(1024, (int)id);

    /// <summary>The program sends until it has sent this many, as fast as the link lets it.</summary>
    public int MessagesToSend { get; set; }

    public bool IsReading { get; set; } = true;

    public List<double> SendTimes { get; } = [];

    public List<byte[]> Received { get; } = [];

    public List<double> ReceiveTimes { get; } = [];

    public int Sent => SendTimes.Count;

    public int Confirmed => Sent - Connection.Outbox.UnconfirmedMessages;

    public bool IsUp => Connection.HasConnected && Connection.Failure is null;

    public void RunProgram(double now)
    {
        while (IsUp && Sent < MessagesToSend && Connection.Outbox.HasRoom)
        {
            Connection.Outbox.Add(Messages[Sent]);
            SendTimes.Add(now);
        }

        while (IsReading && Connection.Inbox.TryTake(out var message))
        {
            Received.Add(message);
            ReceiveTimes.Add(now);
        }
    }

    /// <summary>Throws unless what has arrived here is a prefix of what the sender sent, and holds all that was confirmed.</summary>
    public void CheckAgainst(SimulatedEnd sender)
    {
        while (Connection.Inbox.TryTake(out var message))
        {
            Received.Add(message);
        }

        if (Received.Count < sender.Confirmed || Received.Count > sender.Sent)
        {
            throw new InvalidDataException($"Of {sender.Sent} sent and {sender.Confirmed} confirmed, {Received.Count} arrived.");
        }

        for (int index = 0; index < Received.Count; index++)
        {
            if (!Received[index].AsSpan().SequenceEqual(sender.Messages[index]))
            {
                throw new InvalidDataException($"Message {index} is not the one that was sent.");
            }
        }
    }
}
