#nullable enable

namespace HammingStream.LinkSimulation;

/// <summary>One end of a link, in .NET or in C, and a program that sends and reads on it.</summary>
internal abstract class LineEnd(uint id, double startedAt)
{
    public double StartedAt => startedAt;

    public Messages Messages { get; set; } = Messages.OfLength(1024, (int)id);

    /// <summary>The program sends until it has sent this many, as fast as the link lets it.</summary>
    public int MessagesToSend { get; set; }

    public bool IsReading { get; set; } = true;

    public List<double> SendTimes { get; } = [];

    public List<byte[]> Received { get; } = [];

    public List<double> ReceiveTimes { get; } = [];

    public int Sent => SendTimes.Count;

    public int Confirmed => Sent - Unconfirmed;

    public abstract bool IsUp { get; }

    /// <summary>Why the connection ended, or null if it has not.</summary>
    public abstract string? Fault { get; }

    protected abstract int Unconfirmed { get; }

    /// <summary>Reads the port, runs the program, and writes what is due.</summary>
    /// <param name="port">This end's port.</param>
    /// <param name="now">The time.</param>
    /// <param name="tamper">Sees what is written, and returns what goes on the line in its place. It may be null.</param>
    public abstract void Step(LinePort port, double now, Func<byte[], byte[]>? tamper);

    /// <summary>When it needs its next step, if nothing arrives.</summary>
    public abstract double NextStep(LinePort port, double now);

    /// <summary>Throws unless what has arrived is a prefix of what the sender sent, and holds all that was confirmed.</summary>
    public void CheckAgainst(LineEnd sender)
    {
        while (TryReceive() is { } message)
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

    public void RunProgram(double now)
    {
        while (IsUp && Sent < MessagesToSend && TrySend(Sent))
        {
            SendTimes.Add(now);
        }

        while (IsReading && TryReceive() is { } message)
        {
            Received.Add(message);
            ReceiveTimes.Add(now);
        }
    }

    protected abstract bool TrySend(int index);

    protected abstract byte[]? TryReceive();
}
