using System.Diagnostics;

namespace HammingStream.Benchmarks;

/// <summary>
/// What corrections cost a Framed stream. One decoder takes clean and noisy input in turns, because where a decoder's
/// buffers happen to lie changes its speed by more than the corrections do.
/// </summary>
internal static class CorrectionTurns
{
    private const int StreamLength = 128 * 1024;
    private const int ReadLength = 80 * 1024;
    private const int Turns = 2001;

    // These many reads end where a stream does.
    private const int ReadsPerTurn = 32;

    private static readonly double[] BitErrorRates = [1e-5, 1e-4];

    public static long LastOffset { get; private set; }

    public static void Run()
    {
        byte[] clean = Samples.Encode(Samples.Random(StreamLength), HammingOptions.Framed);
        byte[] input = new byte[clean.Length];
        byte[] room = new byte[ReadLength];
        using var decoder = new HammingDecodingStream(new RepeatingStream(input), HammingOptions.Framed);

        foreach (double rate in BitErrorRates)
        {
            byte[] noisy = Samples.WithNoise(clean, rate);
            double silent = Median(() => Time(clean, subscriber: null) / Time(noisy, subscriber: null));
            double subscribed = Median(() => Time(clean, subscriber: null) / Time(noisy, Note));
            Console.WriteLine(
                $"Bit error rate {rate}: {silent:F2}x clean input, and {subscribed:F2}x with a subscriber");
        }

        double Time(byte[] content, EventHandler<HammingCorrection>? subscriber)
        {
            content.CopyTo(input, 0);
            decoder.BitCorrected += subscriber;
            long start = Stopwatch.GetTimestamp();
            for (int read = 0; read < ReadsPerTurn; read++)
            {
                decoder.ReadExactly(room);
            }

            long elapsed = Stopwatch.GetTimestamp() - start;
            decoder.BitCorrected -= subscriber;
            return elapsed;
        }
    }

    private static void Note(object? sender, HammingCorrection correction) => LastOffset = correction.EncodedBitOffset;

    private static double Median(Func<double> ratio)
    {
        for (var warming = Stopwatch.StartNew(); warming.Elapsed < TimeSpan.FromSeconds(1.5);)
        {
            ratio();
        }

        return Enumerable.Range(0, Turns).Select(_ => ratio()).Order().ElementAt(Turns / 2);
    }
}
