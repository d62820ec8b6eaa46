namespace HammingStream.LinkSimulation;

/// <summary>Carries one end's bytes to one listener, at the line's speed and with its noise.</summary>
internal sealed class Wire(LineModel model, int seed)
{
    public const int BufferLength = 4096;

    private readonly Queue<(byte Value, double SentAt)> _onItsWay = new();
    private readonly List<(double Start, double End)> _busyTimes = [];
    private readonly Random _garbage = new(seed);
    private LineNoise _noise = new(model, seed);
    private double _heardUntil;

    /// <summary>When the last byte that was written will have left.</summary>
    public double FreeAt { get; private set; }

    public double NextArrival => _onItsWay.Count > 0 ? _onItsWay.Peek().SentAt + model.Delay : double.PositiveInfinity;

    /// <summary>While this is set, whatever is written is lost.</summary>
    public bool IsCut { get; set; }

    /// <summary>A wire for what an end hears of itself. The idle line's noise reaches it by the other wire.</summary>
    public static Wire ForEcho(LineModel model, int seed) => new(model with { FlipsFramingBits = false }, seed);

    public void ChangeNoise(LineModel faults) => _noise = new LineNoise(faults, seed + 1);

    /// <summary>When the output buffer will have room for so many bytes.</summary>
    public double RoomAt(int count) => FreeAt - ((BufferLength - count) * model.ByteTime);

    public void Write(ReadOnlySpan<byte> bytes, double now)
    {
        double start = Math.Max(FreeAt, now);
        FreeAt = start + (bytes.Length * model.ByteTime);
        if (IsCut)
        {
            return;
        }

        _busyTimes.RemoveAll(busy => busy.End < now - model.Delay - 1);
        if (model.IsShared)
        {
            _busyTimes.Add((start, FreeAt));
        }

        for (int index = 0; index < bytes.Length; index++)
        {
            _onItsWay.Enqueue((bytes[index], start + ((index + 1) * model.ByteTime)));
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
            (byte value, double sentAt) = _onItsWay.Dequeue();
            HearIdleLine(until: sentAt - model.ByteTime, arrived);
            _noise.Pass(rival.WasBusy(sentAt - model.ByteTime, sentAt) ? (byte)_garbage.Next(256) : value, arrived);
            _heardUntil = sentAt;
        }

        if (_onItsWay.Count == 0)
        {
            HearIdleLine(until: now - model.Delay, arrived);
        }
    }

    private void HearIdleLine(double until, List<byte> arrived)
    {
        for (; model.FlipsFramingBits && _heardUntil + (model.ByteTime / 2) < until; _heardUntil += model.ByteTime)
        {
            _noise.PassIdle(arrived);
        }
    }

    private bool WasBusy(double start, double end)
    {
        foreach ((double busyStart, double busyEnd) in _busyTimes)
        {
            if (busyStart < end && start < busyEnd)
            {
                return true;
            }
        }

        return false;
    }
}
