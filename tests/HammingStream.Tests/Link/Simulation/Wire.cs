#nullable enable

namespace HammingStream.LinkSimulation;

/// <summary>Carries one end's bytes to one listener, at the line's speed and with its noise.</summary>
internal sealed class Wire(LineModel model, int seed)
{
    public const int BufferLength = 4096;

    // No byte is on its way for longer than this after the line's delay.
    private const double BusyTimeRemembered = 2;

    private readonly Queue<Travelling> _onItsWay = new();
    private readonly List<Period> _busyTimes = [];
    private readonly List<byte> _block = [];
    private readonly Random _garbage = new(seed);
    private readonly MainsBursts _mains = new(seed);
    private readonly Modem? _modem = model.Modem is null ? null : new Modem(model.Modem, model.ByteTime);
    private bool _hasMainsBursts = model.HasMainsBursts;
    private bool _hasIdleNoise = model.FlipsFramingBits;
    private LineNoise _noise = new(model, seed);
    private double _heardUntil;
    private double _forwardedUntil;

    public double Delay { get; set; } = model.Delay;

    /// <summary>When the last byte that was written will have left the port.</summary>
    public double FreeAt { get; private set; }

    public long BytesWritten { get; private set; }

    public double NextEvent => Math.Min(NextArrival, _modem?.NextEvent ?? double.PositiveInfinity);

    /// <summary>While this is set, whatever is written is lost.</summary>
    public bool IsCut { get; set; }

    public double NextArrival => _onItsWay.Count > 0 ? _onItsWay.Peek().SentAt + Delay : double.PositiveInfinity;

    /// <summary>A wire for what an end hears of itself.</summary>
    public static Wire ForEcho(LineModel model, int seed) => new(model.AsEcho(), seed);

    public void ChangeNoise(LineModel faults)
    {
        _hasMainsBursts = faults.HasMainsBursts;
        _hasIdleNoise = faults.FlipsFramingBits;
        _noise = new LineNoise(faults, seed + 1);
    }

    /// <summary>When the output buffer will have room for so many bytes.</summary>
    public double RoomAt(int count) => FreeAt - ((BufferLength - count) * model.ByteTime);

    public void Write(ReadOnlySpan<byte> bytes, double now)
    {
        double byteTime = model.ByteTime;
        double start = Math.Max(FreeAt, now);
        FreeAt = start + (bytes.Length * byteTime);
        BytesWritten += bytes.Length;
        if (IsCut)
        {
            return;
        }

        for (int index = 0; index < bytes.Length; index++)
        {
            double end = start + ((index + 1) * byteTime);
            if (_modem is null)
            {
                _onItsWay.Enqueue(new Travelling(bytes[index], new Period(end - byteTime, end), end));
            }
            else
            {
                _modem.Add(bytes[index], end);
            }
        }

        if (_modem is null)
        {
            NoteBusy(new Period(start, FreeAt), now);
        }
    }

    /// <summary>Sends on what the modem has by now. Both directions must do this before either is read.</summary>
    public void RunModem(double now)
    {
        while (_modem?.TakeBlock(now, _block) is { } onWire)
        {
            NoteBusy(onWire, now);
            foreach (byte value in _block)
            {
                // The far radio has the whole block before it passes any of it to its port.
                _forwardedUntil = Math.Max(_forwardedUntil, onWire.End) + (model.Modem!.IsRadio ? model.ByteTime : 0);
                _onItsWay.Enqueue(new Travelling(value, onWire, _forwardedUntil));
            }
        }
    }

    /// <summary>Adds the bytes that have arrived by now.</summary>
    /// <param name="now">The time.</param>
    /// <param name="rival">What the other end sends, which garbles ours where it overlaps on a shared wire.</param>
    /// <param name="arrived">Gets the bytes.</param>
    public void Read(double now, Wire rival, List<byte> arrived)
    {
        while (NextArrival <= now)
        {
            (byte value, Period onWire, double sentAt) = _onItsWay.Dequeue();
            HearIdleLine(until: sentAt - model.WireByteTime, arrived);
            _heardUntil = sentAt;
            if (!rival.WasBusy(onWire))
            {
                _noise.Pass(_hasMainsBursts ? _mains.Pass(value, sentAt, model.ByteTime) : value, arrived);
            }
            else if (model.Modem is not { IsRadio: true })
            {
                _noise.Pass((byte)_garbage.Next(256), arrived);
            }
        }

        HearIdleLine(until: Math.Min(now, NextArrival - model.WireByteTime) - Delay, arrived);
    }

    private void HearIdleLine(double until, List<byte> arrived)
    {
        if (!_hasIdleNoise)
        {
            _heardUntil = Math.Max(_heardUntil, until);
            return;
        }

        for (double byteTime = model.WireByteTime; _heardUntil + (byteTime / 2) < until; _heardUntil += byteTime)
        {
            _noise.PassIdle(arrived);
        }
    }

    private void NoteBusy(Period sending, double now)
    {
        if (!model.IsShared)
        {
            return;
        }

        Period busy = sending with { End = sending.End + model.DriverHold };
        if (_busyTimes.Count > 0 && _busyTimes[^1].End >= busy.Start)
        {
            _busyTimes[^1] = _busyTimes[^1] with { End = busy.End };
            return;
        }

        while (_busyTimes.Count > 0 && _busyTimes[0].End < now - Delay - BusyTimeRemembered)
        {
            _busyTimes.RemoveAt(0);
        }

        _busyTimes.Add(busy);
    }

    private bool WasBusy(Period period)
    {
        for (int index = _busyTimes.Count - 1; index >= 0 && _busyTimes[index].End > period.Start; index--)
        {
            if (_busyTimes[index].Overlaps(period))
            {
                return true;
            }
        }

        return false;
    }

    /// <param name="Value">The byte.</param>
    /// <param name="OnWire">When it, or its block, can collide.</param>
    /// <param name="SentAt">When it would arrive if the line had no delay.</param>
    private readonly record struct Travelling(byte Value, Period OnWire, double SentAt);
}
