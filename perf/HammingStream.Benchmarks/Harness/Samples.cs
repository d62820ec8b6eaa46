using HammingStream.Cli.Noise;

namespace HammingStream.Benchmarks;

/// <summary>Seeded inputs.</summary>
internal static class Samples
{
    public static byte[] Random(int length)
    {
        byte[] data = new byte[length];
        new Random(length).NextBytes(data);
        return data;
    }

    public static byte[] Encode(byte[] data, HammingOptions options)
    {
        var encoded = new MemoryStream();
        using (var encoder = new HammingEncodingStream(encoded, options))
        {
            encoder.Write(data);
        }

        return encoded.ToArray();
    }

    public static byte[] WithNoise(byte[] clean, double bitErrorRate, int seed = 1)
    {
        byte[] noisy = new byte[clean.Length];
        using var channel = new NoisyStream(new MemoryStream(clean), new NoiseSettings(bitErrorRate, Burst: 0, seed));
        channel.ReadExactly(noisy);
        return noisy;
    }
}
