namespace HammingStream.LinkSimulation;

/// <summary>Damages the bytes of one direction of a line.</summary>
internal sealed class LineNoise
{
    private const int BurstLength = 4;
    private const int BitsInFrame = 10;
    private const int StopBit = 1 << 9;
    private const int IdleFrame = (1 << BitsInFrame) - 1;

    private readonly LineModel _model;
    private readonly Random _random;
    private long _bitsToNextFlip;
    private int _leftInBurst;

    // The receiving UART. It has read this many bits of a frame, or none while it hunts for a start bit.
    private int _bitsRead;
    private int _frameRead;
    private int _lastBit = 1;

    public LineNoise(LineModel model, int seed)
    {
        _model = model;
        _random = new Random(seed);
        _bitsToNextFlip = DrawGap();
    }

    /// <summary>Adds what arrives when a byte is sent: usually one byte, but perhaps none or two.</summary>
    public void Pass(byte value, List<byte> arrived)
    {
        if (Happens(_model.SlipRate))
        {
            if (Happens(0.5))
            {
                return;
            }

            arrived.Add(RandomByte());
        }

        if (_leftInBurst == 0 && Happens(_model.BurstRate))
        {
            _leftInBurst = BurstLength;
        }

        if (_leftInBurst > 0)
        {
            _leftInBurst--;
            value = RandomByte();
        }

        if (_model.FlipsFramingBits)
        {
            PassFrame(StopBit | (value << 1), arrived);
        }
        else
        {
            arrived.Add((byte)Flip(value, bitCount: 8));
        }
    }

    /// <summary>Adds what a UART makes of one byte's time of an idle line.</summary>
    public void PassIdle(List<byte> arrived) => PassFrame(IdleFrame, arrived);

    // A frame starts at a falling edge. Its byte is delivered even if the stop bit is wrong.
    private void PassFrame(int frame, List<byte> arrived)
    {
        frame = Flip(frame, BitsInFrame);
        for (int index = 0; index < BitsInFrame; index++)
        {
            int bit = (frame >> index) & 1;
            if (_bitsRead > 0 || (_lastBit == 1 && bit == 0))
            {
                _frameRead |= bit << _bitsRead;
                _bitsRead++;
            }

            if (_bitsRead == BitsInFrame)
            {
                arrived.Add((byte)(_frameRead >> 1));
                _frameRead = 0;
                _bitsRead = 0;
            }

            _lastBit = bit;
        }
    }

    private int Flip(int bits, int bitCount)
    {
        while (_bitsToNextFlip < bitCount)
        {
            bits ^= 1 << (int)_bitsToNextFlip;
            _bitsToNextFlip += 1 + DrawGap();
        }

        _bitsToNextFlip -= bitCount;
        return bits;
    }

    private long DrawGap() => _model.FlipRate == 0
        ? long.MaxValue
        : (long)(Math.Log(1 - _random.NextDouble()) / Math.Log(1 - _model.FlipRate));

    private bool Happens(double chance) => chance > 0 && _random.NextDouble() < chance;

    private byte RandomByte() => (byte)_random.Next(256);
}
