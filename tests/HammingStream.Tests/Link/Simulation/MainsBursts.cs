namespace HammingStream.LinkSimulation;

/// <summary>A dimmer beside the line. Twice in each cycle of the mains, the bits that are read are random.</summary>
internal sealed class MainsBursts(int seed)
{
    private const double Spacing = 1.0 / 120;
    private const double Jitter = 0.001;

    // About three bytes at 115,200 baud. At any speed it flips 1.2% of the bits.
    private const double Length = 0.0002;

    private readonly Random _random = new(seed);
    private long _cycle;
    private double _startsAt;

    public byte Pass(byte value, double endsAt, double byteTime)
    {
        for (int bit = 0; bit < 8; bit++)
        {
            // Each bit is read in its middle, and the stop bit follows the last.
            double readAt = endsAt - ((8.5 - bit) * byteTime / 10);
            if (readAt > _startsAt + Length)
            {
                _cycle = Math.Max(_cycle + 1, (long)(readAt / Spacing));
                _startsAt = (_cycle * Spacing) + (_random.NextDouble() * Jitter);
            }

            if (readAt >= _startsAt && readAt <= _startsAt + Length)
            {
                value ^= (byte)(_random.Next(2) << bit);
            }
        }

        return value;
    }
}
