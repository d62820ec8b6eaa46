using HammingStream.LinkSimulation;

namespace HammingStream.Tests;

/// <summary>Draws trials from all the lines that docs/lines.md says the link works on.</summary>
internal sealed class Envelope(int seed)
{
    private const int SlowestBaudRate = 1200;
    private const int HelloLength = 53;
    private const int UsualTimeout = 30;
    private const int LongTimeout = 300;
    private const double LongestUsualRoundTrip = 0.4;

    private static readonly int[] BaudRates =
        [1200, 1200, 2400, 2400, 4800, 9600, 9600, 19_200, 38_400, 57_600, 115_200, 115_200, 921_600, 3_000_000];

    // Seeds that are close make Random start alike.
    private readonly Random _random = new(new Random(seed).Next() ^ (seed * 7919));

    /// <summary>Whether the C end of release 1.3.0 works on a line. It leaves no gap, and never shortens its packets.</summary>
    public static bool SuitsFieldedEnd(LineModel line) =>
        line is { Modem: null, ReaderPeriod: 0, DriverHold: 0, HasMainsBursts: false, FlipRate: < 2e-2 };

    public Trial Draw()
    {
        LineModel line;
        LineModel later;
        do
        {
            line = WithNoise(DrawWire() with { Delay = DrawDelay() });
            later = Pick(line, line, WithNoise(line), line with { Delay = DrawDelay() });
        }
        while (FillsQueueByItself(line) || FillsQueueByItself(later));

        int slowerRate = line.BaudRate / (line.Modem?.Slowdown ?? 1);
        int?[] rates = [line.BaudRate, slowerRate, null];
        int? told = Pick(rates);
        return new Trial(seed, line, later, Pick(Enum.GetValues<Load>()), [told, Pick(told, told, Pick(rates))])
        {
            TimeoutSeconds = NeedsLongTimeout(line) || NeedsLongTimeout(later) ? LongTimeout : UsualTimeout,
            ConnectSeconds = NeedsLongTimeout(line) || (line.IsShared && HasHeavyNoise(line)) ? LongTimeout : UsualTimeout,
        };
    }

    /// <summary>Whether an end's own echo, or the noise of the idle line, leaves no room in its queue for a packet.</summary>
    private static bool FillsQueueByItself(LineModel line)
    {
        double echoBytes = line.HasEcho ? line.ReaderPeriod / line.WireByteTime : 0;
        double noiseBytes = line.FlipsFramingBits ? line.ReaderPeriod * line.BaudRate * line.FlipRate : 0;
        return echoBytes > LinePort.QueueLength || noiseBytes > LinePort.QueueLength - HelloLength;
    }

    /// <summary>Whether so many packets are lost, and each try takes so long, that half a minute may pass in vain.</summary>
    private static bool NeedsLongTimeout(LineModel line)
    {
        double oneWay = line.Delay + (HelloLength * line.WireByteTime) + (line.Modem?.BlockOverhead ?? 0);
        return HasHeavyNoise(line) && 2 * oneWay > LongestUsualRoundTrip;
    }

    private static bool HasHeavyNoise(LineModel line) =>
        line.FlipRate >= (line.FlipsFramingBits ? 3e-3 : 1e-2) || line.HasMainsBursts;

    private LineModel DrawWire()
    {
        var line = new LineModel { BaudRate = Pick(BaudRates), IsShared = Pick(false, true) };
        if (line.IsShared)
        {
            line = line with { HasEcho = Pick(false, true), DriverHold = Pick(0, 0.001, 0.002) };
        }

        // The speed of a line is that of its slowest part.
        if (line.BaudRate >= 4 * SlowestBaudRate)
        {
            ModemModel radio = ModemModel.Radio with { BlockOverhead = Pick(0, 0.02, 0.1) };
            var buffered = new ModemModel(BufferLength: Pick(64, 128, 256, 1024), Slowdown: Pick(2, 4));
            line = line with { Modem = Pick(null, null, buffered, line.IsShared ? radio : null) };
        }

        return line with
        {
            HasEcho = line.HasEcho && line.Modem is not { IsRadio: true },
            ReaderPeriod = Pick(0, 0, 0, Pick(0.001, 0.005, 0.01, 0.02)),
            SlowReaderSide = Pick(0, 1),
        };
    }

    private double DrawDelay() => Pick(0, 0.005, 0.02, 0.4 * _random.NextDouble(), _random.NextDouble(), 1);

    private LineModel WithNoise(LineModel line)
    {
        LineModel noise = Pick(
            LineModel.Clean,
            LineModel.Clean,
            LineModel.Flips(Pick(1e-4, 1e-3, 3e-3)),
            LineModel.Flips(Pick(1e-2, 2e-2)),
            LineModel.Uart with { FlipRate = Pick(1e-3, 3e-3) },
            LineModel.Slips,
            LineModel.Bursts,
            new LineModel { HasMainsBursts = true });
        return line with
        {
            FlipRate = noise.FlipRate,
            FlipsFramingBits = noise.FlipsFramingBits,
            SlipRate = noise.SlipRate,
            BurstRate = noise.BurstRate,
            HasMainsBursts = noise.HasMainsBursts,
        };
    }

    private T Pick<T>(params T[] choices) => choices[_random.Next(choices.Length)];
}
