using System.Runtime.InteropServices;
using HammingStream.Link.Packets;
using HammingStream.Link.Protocol;

namespace HammingStream.LinkSimulation;

/// <summary>Two state machines on a simulated line and clock. Side 0 is the primary of a shared wire.</summary>
internal sealed class SimulatedLink
{
    private readonly LineModel _model;
    private readonly Random _ids;
    private readonly SimulatedEnd[] _ends;
    private readonly Wire[] _echoes;
    private readonly List<byte> _arrived = [];
    private readonly byte[] _packet = new byte[PacketHeader.MaxPacketLength];

    public SimulatedLink(LineModel model, int seed = 1)
        : this(model, seed, (_, options) => new LinkSettings(options))
    {
    }

    /// <param name="model">The line.</param>
    /// <param name="seed">Decides the noise, and the ends' numbers.</param>
    /// <param name="settle">Makes each side's settings from the options that suit the line.</param>
    public SimulatedLink(LineModel model, int seed, Func<int, HammingLinkOptions, LinkSettings> settle)
    {
        _model = model;
        _ids = new Random(seed);
        Wires = [new Wire(model, _ids.Next()), new Wire(model, _ids.Next())];
        _echoes = [Wire.ForEcho(model, _ids.Next()), Wire.ForEcho(model, _ids.Next())];
        _ends = [NewEnd(settle(0, OptionsFor(model, 0))), NewEnd(settle(1, OptionsFor(model, 1)))];
    }

    public double Now { get; private set; }

    /// <summary>The ends are run no more often than this, as a system's timers would have it.</summary>
    public double Tick { get; set; } = 0.001;

    /// <summary>What each side sends on.</summary>
    public Wire[] Wires { get; }

    public SimulatedEnd A => _ends[0];

    public SimulatedEnd B => _ends[1];

    /// <summary>Sees each packet that a side sends, and returns what goes on the line in its place.</summary>
    public Func<int, byte[], byte[]> Tamper { get; set; } = (_, packet) => packet;

    public SimulatedEnd this[int side] => _ends[side];

    public static HammingLinkOptions OptionsFor(LineModel model, int side)
    {
        HammingLinkMode shared = side == 0 ? HammingLinkMode.Primary : HammingLinkMode.Secondary;
        return new HammingLinkOptions { BaudRate = model.BaudRate, Mode = model.IsShared ? shared : HammingLinkMode.FullDuplex };
    }

    /// <summary>Gives a side a new connection, as a reboot or a reconnection does.</summary>
    public SimulatedEnd Restart(int side) => _ends[side] = NewEnd(_ends[side].Settings);

    public void SetCut(bool isCut) => Array.ForEach(Wires, wire => wire.IsCut = isCut);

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

            Step(0);
            Step(1);
            Now = Math.Max(Now + Tick, Math.Min(NextEvent(), end));
        }

        return true;
    }

    public bool Connect(double seconds = 30) => RunUntil(() => A.IsUp && B.IsUp, seconds);

    /// <summary>Runs until each side has had all its messages confirmed.</summary>
    public bool Deliver(double seconds) =>
        RunUntil(() => A.Confirmed == A.MessagesToSend && B.Confirmed == B.MessagesToSend, seconds);

    public void Check()
    {
        A.CheckAgainst(B);
        B.CheckAgainst(A);
    }

    /// <summary>Has side 0 send all that it can for a time, and returns the percent of the line that arrived as messages.</summary>
    public double MeasureGoodput(int messageLength, double seconds)
    {
        if (!Connect())
        {
            return 0;
        }

        A.Messages = Messages.OfLength(messageLength);
        A.MessagesToSend = int.MaxValue;
        Run(seconds);
        Check();
        return 100.0 * B.Received.Count * messageLength * _model.ByteTime / seconds;
    }

    private SimulatedEnd NewEnd(LinkSettings settings) => new(settings, (uint)_ids.Next(1, int.MaxValue), Now);

    private void Step(int side)
    {
        SimulatedEnd end = _ends[side];
        double now = Now - end.StartedAt;
        _arrived.Clear();
        _echoes[side].Read(Now, Wires[1 - side], _arrived);
        Wires[1 - side].Read(Now, Wires[side], _arrived);
        end.Connection.Receive(CollectionsMarshal.AsSpan(_arrived), now);
        end.Connection.Advance(now);
        end.RunProgram(Now);

        while (Now >= RoomAt(side) && end.Connection.Transmit(_packet, now) is > 0 and int length)
        {
            byte[] sent = Tamper(side, _packet[..length]);
            Wires[side].Write(sent, Now);
            if (_model.HasEcho)
            {
                _echoes[side].Write(sent, Now);
            }
        }
    }

    private double RoomAt(int side) => Wires[side].RoomAt(PacketHeader.MaxPacketLength);

    private double NextEvent()
    {
        // A UART hears noise even when nothing is sent.
        double next = _model.FlipsFramingBits ? Now : double.PositiveInfinity;
        for (int side = 0; side < 2; side++)
        {
            next = Math.Min(next, Math.Max(_ends[side].StartedAt + _ends[side].Connection.Deadline, RoomAt(side)));
            next = Math.Min(next, Math.Min(Wires[side].NextArrival, _echoes[side].NextArrival));
        }

        return next;
    }
}
