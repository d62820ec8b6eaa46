using System.Runtime.InteropServices;
using HammingStream.LinkSimulation;

namespace HammingStream.Tests;

/// <summary>The C end, in this process. Its main loop runs once a millisecond.</summary>
internal sealed class NativeEnd : LineEnd, IDisposable
{
    public const int MaxMessage = 128;

    // The port holds this much time's worth of bytes, and two bytes more.
    private const double PortTime = 0.001;

    private const uint Never = 0xFFFF;

    private readonly NativeLink _calls;
    private readonly nint _link;
    private readonly byte[] _message = new byte[MaxMessage];
    private readonly List<byte> _written = [];
    private byte[] _refused;
    private double _wakesAt;

    /// <param name="calls">One build of the C end.</param>
    /// <param name="options">The mode, the baud rate and the times.</param>
    /// <param name="bootId">Makes its id differ from other ends'.</param>
    /// <param name="startedAt">When its clock was 0.</param>
    public NativeEnd(NativeLink calls, HammingLinkOptions options, uint bootId, double startedAt)
        : base(bootId, startedAt)
    {
        _calls = calls;
        uint keepAlive = options.KeepAliveInterval is { } interval ? SecondsOf(interval) : 0;
        _link = calls.Create((int)options.Mode, (uint)options.BaudRate, bootId, SecondsOf(options.Timeout), keepAlive);
        Messages = Messages.Mixed(MaxMessage, (int)bootId);
    }

    /// <summary>Whether it runs only when a byte arrives, its program sends, or hl_idle_ms has passed.</summary>
    public bool Sleeps { get; set; }

    /// <summary>How often its main loop has run.</summary>
    public int Steps { get; private set; }

    /// <summary>Whether its program has read the peer's end marker.</summary>
    public bool HasReadEnd { get; private set; }

    public NativeStatus State => _calls.State(_link);

    public override bool IsUp => State == NativeStatus.Ok;

    public override string Fault => State >= NativeStatus.PeerRestarted ? $"The C end says {State}." : null;

    protected override int Unconfirmed => (int)_calls.Unconfirmed(_link);

    public override void Step(LinePort port, double now, Func<byte[], byte[]> tamper)
    {
        uint milliseconds = (uint)((now - StartedAt) * 1000);
        ReadOnlySpan<byte> arrived = port.Read(now);
        if (now < _wakesAt && arrived.IsEmpty && Sent == MessagesToSend)
        {
            return;
        }

        Steps++;
        foreach (byte value in arrived)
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

        _wakesAt = Sleeps ? now + (_calls.IdleMilliseconds(_link, milliseconds) / 1000.0) : now;
    }

    // On a slow line, nothing much happens within half a byte.
    public override double NextStep(LinePort port, double now) => Math.Max(now + (port.ByteTime / 2), _wakesAt);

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

    protected override byte[] TryReceive()
    {
        NativeStatus status = _calls.Receive(_link, _message, MaxMessage, out nuint length);
        HasReadEnd |= status == NativeStatus.End;
        return status == NativeStatus.Ok ? _message[..(int)length] : null;
    }

    private static uint SecondsOf(TimeSpan time) => time < TimeSpan.Zero ? Never : (uint)time.TotalSeconds;
}
