namespace HammingStream.LinkSimulation;

/// <summary>Takes bytes from a port, and sends them on in blocks.</summary>
internal sealed class Modem(ModemModel model, double portByteTime)
{
    // A block that is not full goes when the port has paused for this many bytes.
    private const int PauseBytes = 3;

    private readonly Queue<(byte Value, double Time)> _fromPort = new();
    private readonly Queue<byte> _buffer = new();
    private double _lastByteAt;
    private double _freeAt;

    public double NextEvent => Math.Min(NextByteAt, NextBlockAt);

    private double NextByteAt => _fromPort.Count > 0 ? _fromPort.Peek().Time : double.PositiveInfinity;

    private double NextBlockAt
    {
        get
        {
            double pause = _buffer.Count < model.BlockLength ? PauseBytes * portByteTime : 0;
            return _buffer.Count > 0 ? Math.Max(_freeAt, _lastByteAt + pause) : double.PositiveInfinity;
        }
    }

    /// <summary>Notes a byte, and when it will have left the port.</summary>
    public void Add(byte value, double time) => _fromPort.Enqueue((value, time));

    /// <summary>Fills the list with the next block that has started by now, and returns its times, or null.</summary>
    public Period? TakeBlock(double now, List<byte> block)
    {
        while (NextByteAt <= now && NextByteAt < NextBlockAt)
        {
            (byte value, _lastByteAt) = _fromPort.Dequeue();
            if (_buffer.Count < model.BufferLength)
            {
                _buffer.Enqueue(value);
            }
        }

        double start = NextBlockAt;
        if (start > now)
        {
            return null;
        }

        block.Clear();
        while (block.Count < model.BlockLength && _buffer.Count > 0)
        {
            block.Add(_buffer.Dequeue());
        }

        _freeAt = start + model.BlockOverhead + (block.Count * model.Slowdown * portByteTime);
        return new Period(start, _freeAt);
    }
}
