using HammingStream.Cli.Noise;

namespace HammingStream.Benchmarks;

/// <summary>Sends a large archive through the heaviest noise that it is meant to survive.</summary>
internal static class ArchiveFigures
{
    private const double Rate = 1e-2;
    private const int Seeds = 10;

    public static void Run()
    {
        byte[] data = Samples.Random(1 << 30);
        int whole = 0;
        for (int seed = 1; seed <= Seeds; seed++)
        {
            using var encoded = new HammingEncodingStream(new MemoryStream(data), HammingStreamMode.Read, HammingOptions.Archive);
            using var channel = new NoisyStream(encoded, new NoiseSettings(Rate, Burst: 0, seed));
            whole += Loss.MissingBytes(data, channel) == 0 ? 1 : 0;
        }

        Console.WriteLine($"1 GiB, Archive, {Rate:0e0}: whole for {whole} of {Seeds} seeds");
    }
}
