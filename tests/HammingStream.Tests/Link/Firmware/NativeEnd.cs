using System.Runtime.InteropServices;
using HammingStream.LinkSimulation;

namespace HammingStream.Tests;

/// <summary>The C end, in this process. Its main loop runs once a millisecond.</summary>
internal sealed class NativeEnd : LineEnd, IDisposable
{
    public const int MaxMessage = 128;

    // The port holds this much time's worth of bytes, and two bytes more.
    private const double PortTime = 0.001;

    private readonly NativeLink _calls;
    private readonly nint _link;
    private readonly byte[] _message = new byte[MaxMessage];
    private readonly List<byte> _written = [];
    private byte[] _refused;

    /// <param name="calls">One build of the C end.</param>
    /// <param name="options">The mode and the baud rate.</param>
    /// <param name="bootId">Makes its id differ from other ends'.</param>
    /// <param name="startedAt">When its clock was 0.</param>
    public NativeEnd(NativeLink calls, HammingLinkOptions options, uint bootId, double startedAt)
        : base(bootId, startedAt)
    {
        _calls = calls;
        _link = calls.Create("sink", (int)options.Mode, (uint)options.BaudRate, bootId);
        Messages = Messages.Mixed(MaxMessage, (int)bootId);
    }

    public NativeStatus State => _calls.State(_link);

    public override bool IsUp => State == NativeStatus.Ok;

    public override string Fault => State >= NativeStatus.PeerRestarted ? $"The C end says {State}." : null;

    protected override int Unconfirmed => (int)_calls.Unconfirmed(_link);

    public override void Step(LinePort port, double now, Func<byte[], byte[]> tamper)
    {
        uint milliseconds = (uint)((now - StartedAt) * 1000);
        foreach (byte value in port.Read(now))
        {
            _calls.Input(_link, value, milliseconds);
        }

        RunProgram(now);

        double freeTime = now + PortTime - Math.Max(port.Outgoing.FreeAt, now);
        double room = Math.Floor(freeTime / port.ByteTime) + 2;
        _written.Clear();
        while (_written.Count < room && _calls.Output(_link, milliseconds) is >= 0 and int value)
        {
            _written.Add((byte)value);
        }

        if (_written.Count > 0)
        {
            port.Write(CollectionsMarshal.AsSpan(_written), now);
        }
    }

    // On a slow line, nothing much happens within half a byte.
    public override double NextStep(LinePort port, double now) => now + (port.ByteTime / 2);

    public NativeStatus Complete() => _calls.Complete(_link);

    public NativeStatus Close() => _calls.Close(_link);

    public void Dispose() => _calls.Free(_link);

    protected override bool TrySend(int index)
    {
        byte[] message = _refused ?? Messages[index];
        bool isTaken = _calls.Send(_link, message, (nuint)message.Length) == NativeStatus.Ok;
        _refused = isTaken ? null : message;
        return isTaken;
    }

    protected override byte[] TryReceive() =>
        _calls.Receive(_link, _message, MaxMessage, out nuint length) == NativeStatus.Ok ? _message[..(int)length] : null;
}
