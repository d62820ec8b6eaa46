#nullable enable

namespace HammingStream.LinkSimulation;

/// <summary>Two ends of any kind on a simulated line and clock. Side 0 is the primary of a shared wire.</summary>
internal class EndPair
{
    private readonly Random _random;
    private readonly LinePort[] _ports;

    /// <param name="model">The line.</param>
    /// <param name="seed">Decides the noise, and the ends' numbers.</param>
    public EndPair(LineModel model, int seed)
    {
        Model = model;
        _random = new Random(seed);
        Wires = [new Wire(model, _random.Next()), new Wire(model, _random.Next())];
        _ports =
        [
            new LinePort(model, side: 0, Wires[0], Wires[1], _random.Next()),
            new LinePort(model, side: 1, Wires[1], Wires[0], _random.Next()),
        ];
    }

    public LineModel Model { get; private set; }

    public LineEnd[] Ends { get; } = new LineEnd[2];

    public double Now { get; private set; }

    /// <summary>The ends are run no more often than this, as a system's timers would have it.</summary>
    public double Tick { get; set; } = 0.001;

    /// <summary>What each side sends on.</summary>
    public Wire[] Wires { get; }

    /// <summary>Sees each packet that a .NET end sends, with its side, and returns what goes on the line instead.</summary>
    public Func<int, byte[], byte[]>? Tamper { get; set; }

    public static HammingLinkOptions OptionsFor(LineModel model, int side)
    {
        HammingLinkMode shared = side == 0 ? HammingLinkMode.Primary : HammingLinkMode.Secondary;
        return new HammingLinkOptions { BaudRate = model.BaudRate, Mode = model.IsShared ? shared : HammingLinkMode.FullDuplex };
    }

    public uint NextId() => (uint)_random.Next(1, int.MaxValue);

    public void SetCut(bool isCut) => Array.ForEach(Wires, wire => wire.IsCut = isCut);

    /// <summary>Gives the line the noise and the delay of another, at once.</summary>
    public void Change(LineModel model)
    {
        Model = model;
        Array.ForEach(_ports, port => port.Change(model));
    }

    public void Run(double seconds) => RunUntil(() => false, seconds);

    /// <summary>Returns false if the time ran out first.</summary>
    public bool RunUntil(Func<bool> isDone, double seconds)
    {
        double end = Now + seconds;
        while (!isDone())
        {
            if (Now >= end)
            {
                return false;
            }

            Ends[0].Step(_ports[0], Now, Tamper is null ? null : packet => Tamper(0, packet));
            Ends[1].Step(_ports[1], Now, Tamper is null ? null : packet => Tamper(1, packet));
            Now = Math.Max(Now + Tick, Math.Min(NextEvent(), end));
        }

        return true;
    }

    public bool Connect(double seconds = 30) => RunUntil(() => Ends[0].IsUp && Ends[1].IsUp, seconds);

    /// <summary>Runs until each side has had all its messages confirmed.</summary>
    public bool Deliver(double seconds) =>
        RunUntil(() => Array.TrueForAll(Ends, end => end.Confirmed == end.MessagesToSend), seconds);

    public void Check()
    {
        Ends[0].CheckAgainst(Ends[1]);
        Ends[1].CheckAgainst(Ends[0]);
    }

    /// <summary>Has a side send all that it can for a time, and returns the percent of the line that arrived as messages.</summary>
    public double MeasureGoodput(int messageLength, double seconds, int side = 0)
    {
        if (!Connect())
        {
            return 0;
        }

        LineEnd receiver = Ends[1 - side];
        int receivedBefore = receiver.Received.Count;
        Ends[side].Messages = Messages.OfLength(messageLength);
        Ends[side].MessagesToSend = int.MaxValue;
        Run(seconds);
        Check();
        return 100.0 * (receiver.Received.Count - receivedBefore) * messageLength * Model.ByteTime / seconds;
    }

    private double NextEvent()
    {
        // A UART hears noise even when nothing is sent.
        double next = Model.FlipsFramingBits ? Now + Model.ByteTime : double.PositiveInfinity;
        for (int side = 0; side < 2; side++)
        {
            next = Math.Min(next, Math.Min(Ends[side].NextStep(_ports[side], Now), _ports[side].NextEvent));
        }

        return next;
    }
}
