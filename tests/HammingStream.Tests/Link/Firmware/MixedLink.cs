using System.Runtime.InteropServices;
using HammingStream.Link.Packets;
using HammingStream.Link.Protocol;
using HammingStream.LinkSimulation;
using SimulatedWire = HammingStream.LinkSimulation.Wire;

namespace HammingStream.Tests;

/// <summary>.NET's state machine and the C end, on a simulated line and clock.</summary>
internal sealed class MixedLink : IDisposable
{
    private const double Tick = 0.001;

    // The C end's port holds this much time's worth of bytes, and two bytes more.
    private const double PortTime = Tick;

    private readonly LineModel _model;
    private readonly string _program;
    private readonly HammingLinkMode _netMode;
    private readonly HammingLinkMode _deviceMode;
    private readonly SimulatedWire _fromNet;
    private readonly SimulatedWire _fromDevice;
    private readonly SimulatedWire _netEcho;
    private readonly SimulatedWire _deviceEcho;
    private readonly byte[] _packet = new byte[PacketHeader.MaxPacketLength];
    private int _starts;

    /// <param name="model">The line.</param>
    /// <param name="program">What the C end runs: echo, sink or source.</param>
    /// <param name="netMode">The mode of .NET's end.</param>
    /// <param name="deviceMode">The mode of the C end, if it is not the one that suits.</param>
    public MixedLink(LineModel model, string program, HammingLinkMode netMode, HammingLinkMode? deviceMode = null)
    {
        _model = netMode == HammingLinkMode.FullDuplex ? model : model.AsHalfDuplex();
        _program = program;
        _netMode = netMode;
        _deviceMode = deviceMode ?? CounterpartOf(netMode);
        _fromNet = new SimulatedWire(_model, seed: 1);
        _fromDevice = new SimulatedWire(_model, seed: 2);
        _netEcho = SimulatedWire.ForEcho(_model, seed: 3);
        _deviceEcho = SimulatedWire.ForEcho(_model, seed: 4);
        RestartNet();
        RestartDevice();
    }

    public double Now { get; private set; }

    public SimulatedEnd Net { get; private set; }

    public SteppedEnd Device { get; private set; }

    /// <summary>Sees each packet of .NET's, and returns what goes on the line in its place.</summary>
    public Func<byte[], byte[]> Tamper { get; set; } = packet => packet;

    public void RestartNet()
    {
        var settings = new LinkSettings(new HammingLinkOptions { BaudRate = _model.BaudRate, Mode = _netMode });
        Net = new SimulatedEnd(settings, id: (uint)++_starts, Now);
    }

    public void RestartDevice()
    {
        Device?.Dispose();
        Device = new SteppedEnd(_program, _deviceMode, _model.BaudRate, bootId: ++_starts);
    }

    public void Connect() => RunUntil(() => Net.IsUp && Device.State == SteppedEnd.Status.Ok);

    public void Run(double seconds)
    {
        double end = Now + seconds;
        RunUntil(() => Now >= end);
    }

    /// <summary>Fails the test after two minutes of the line's time.</summary>
    public void RunUntil(Func<bool> isDone)
    {
        for (double deadline = Now + 120; !isDone(); Now += Tick)
        {
            Assert.True(Now < deadline, "The time ran out.");
            StepNet();
            StepDevice();
        }
    }

    public void Dispose() => Device.Dispose();

    private static HammingLinkMode CounterpartOf(HammingLinkMode mode) => mode switch
    {
        HammingLinkMode.Primary => HammingLinkMode.Secondary,
        HammingLinkMode.Secondary => HammingLinkMode.Primary,
        _ => HammingLinkMode.FullDuplex,
    };

    private void StepNet()
    {
        double now = Now - Net.StartedAt;
        Net.Connection.Receive(CollectionsMarshal.AsSpan(Hear(_fromDevice, _fromNet, _netEcho)), now);
        Net.Connection.Advance(now);
        Net.RunProgram(Now);
        while (Net.Connection.Transmit(_packet, now) is > 0 and int length)
        {
            Send(Tamper(_packet[..length]), _fromNet, _netEcho);
        }
    }

    private void StepDevice()
    {
        double freeTime = Now + PortTime - Math.Max(_fromDevice.FreeAt, Now);
        int room = Math.Max((int)Math.Floor(freeTime / _model.ByteTime) + 2, 0);
        byte[] sent = Device.Step(Hear(_fromNet, _fromDevice, _deviceEcho), room);
        if (sent.Length > 0)
        {
            Send(sent, _fromDevice, _deviceEcho);
        }
    }

    private List<byte> Hear(SimulatedWire incoming, SimulatedWire outgoing, SimulatedWire echo)
    {
        List<byte> arrived = [];
        echo.Read(Now, incoming, arrived);
        incoming.Read(Now, outgoing, arrived);
        return arrived;
    }

    private void Send(byte[] bytes, SimulatedWire outgoing, SimulatedWire echo)
    {
        outgoing.Write(bytes, Now);
        if (_model.HasEcho)
        {
            echo.Write(bytes, Now);
        }
    }
}
