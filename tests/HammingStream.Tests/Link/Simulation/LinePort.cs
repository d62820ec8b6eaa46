using System.Runtime.InteropServices;

namespace HammingStream.LinkSimulation;

/// <summary>One side's place on a line: what it sends on, and what it hears, which may include its own echo.</summary>
internal sealed class LinePort
{
    public const int QueueLength = 63;

    private readonly LineModel _model;
    private readonly Wire _incoming;
    private readonly Wire _echo;
    private readonly double _readerPeriod;
    private readonly List<byte> _arrived = [];
    private double _nextReadAt;

    public LinePort(LineModel model, int side, Wire outgoing, Wire incoming, int seed)
    {
        _model = model;
        _incoming = incoming;
        _echo = Wire.ForEcho(model, seed);
        _readerPeriod = side == model.SlowReaderSide ? model.ReaderPeriod : 0;
        Outgoing = outgoing;
    }

    public Wire Outgoing { get; }

    public double ByteTime => _model.ByteTime;

    /// <summary>When there may next be something to read.</summary>
    public double NextEvent => Math.Max(Math.Min(_incoming.NextEvent, _echo.NextEvent), _nextReadAt);

    /// <summary>Gives what this side hears the noise and the delay of another line.</summary>
    public void Change(LineModel model)
    {
        _incoming.ChangeNoise(model);
        _incoming.Delay = model.Delay;
        _echo.ChangeNoise(model.AsEcho());
        _echo.Delay = model.Delay;
    }

    public void Write(ReadOnlySpan<byte> bytes, double now)
    {
        Outgoing.Write(bytes, now);
        if (_model.HasEcho)
        {
            _echo.Write(bytes, now);
        }
    }

    /// <summary>Returns what has arrived. It is valid until the next call.</summary>
    public ReadOnlySpan<byte> Read(double now)
    {
        if (now < _nextReadAt)
        {
            return [];
        }

        _arrived.Clear();
        Outgoing.RunModem(now);
        _incoming.RunModem(now);
        _echo.RunModem(now);
        _echo.Read(now, _incoming, _arrived);
        _incoming.Read(now, Outgoing, _arrived);

        ReadOnlySpan<byte> arrived = CollectionsMarshal.AsSpan(_arrived);
        if (_readerPeriod == 0)
        {
            return arrived;
        }

        _nextReadAt = (Math.Floor(now / _readerPeriod) + 1) * _readerPeriod;
        return arrived[..Math.Min(arrived.Length, QueueLength)];
    }
}
