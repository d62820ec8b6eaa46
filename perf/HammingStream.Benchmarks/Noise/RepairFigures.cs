namespace HammingStream.Benchmarks;

/// <summary>Prints the cases that docs/internals/correction.md compares with a textbook decoder.</summary>
internal static class RepairFigures
{
    public static void Run()
    {
        byte[] data = Samples.Random(64 << 20), encoded = Samples.Encode(data, HammingOptions.Framed);
        foreach (double rate in new[] { 1e-4, 2e-4, 3e-4 })
        {
            int whole = Enumerable.Range(1, 10).Count(seed => Loss.MissingBytes(data, Samples.WithNoise(encoded, rate, seed)) == 0);
            Console.WriteLine($"64 MiB, default frames, {rate:0e0}: whole for {whole} of 10 seeds (textbook: chance {1 - Loss.OfTextbook(rate, data.Length):G2})");
        }

        FramesLost(data, frameSize: 1024, rate: 1e-3, seeds: 30);
        FramesLost(data, frameSize: 64, rate: 1e-2, seeds: 1);
    }

    private static void FramesLost(byte[] data, int frameSize, double rate, int seeds)
    {
        byte[] encoded = Samples.Encode(data, HammingOptions.Framed with { FrameSize = frameSize });
        long frames = (long)data.Length / frameSize * seeds;
        long lost = Enumerable.Range(1, seeds).Sum(seed => Loss.MissingBytes(data, Samples.WithNoise(encoded, rate, seed))) / frameSize;
        double textbook = Loss.OfTextbook(rate, frameSize);
        Console.WriteLine($"{frameSize} B frames, {rate:0e0}: {lost:N0} of {frames:N0} lost (textbook: {textbook:P1}), {textbook * frames / lost:N0}x fewer");
    }
}
