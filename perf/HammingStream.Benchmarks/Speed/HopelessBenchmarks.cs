using BenchmarkDotNet.Attributes;

namespace HammingStream.Benchmarks;

/// <summary>Input in which frames are found, but their repair runs through its budget and fails.</summary>
public class HopelessBenchmarks
{
    private byte[] _clean = [], _hopeless = [];

    /// <summary>A frame size and a bit error rate in the planes. The slowest have as many suspects as repair will take on.</summary>
    [Params("64 @ 0.5", "1024 @ 0.005", "1024 @ 0.5", "16384 @ 0.5", "32768 @ 0.5", "65536 @ 0.0007", "65536 @ 0.08", "65536 @ 0.5", "1048576 @ 0.004")]
    public string Case { get; set; } = "";

    [GlobalSetup]
    public void Setup()
    {
        double[] parts = Array.ConvertAll(Case.Split('@'), double.Parse);
        _clean = Samples.Encode(Samples.Random(1 << 20), HammingOptions.Framed with { FrameSize = (int)parts[0] });
        _hopeless = Samples.WithNoise(_clean, parts[1]);

        // The headers and trailers are put back, so that every frame is found and tried.
        for (int start = 0; start < _clean.Length;)
        {
            // Every frame but the first holds 6 more bytes of the previous CRC.
            int frame = 18 + (7 * (((int)parts[0] + (start == 0 ? 21 : 27)) / 4));
            Array.Copy(_clean, start, _hopeless, start, 9);
            Array.Copy(_clean, start + frame - 9, _hopeless, start + frame - 9, 9);
            start += frame;
        }
    }

    [Benchmark]
    public void Clean() => Decode(_clean);

    [Benchmark]
    [Versus(nameof(Clean))]
    public void Hopeless() => Decode(_hopeless);

    private static void Decode(byte[] encoded)
    {
        using var decoder = new HammingDecodingStream(new MemoryStream(encoded), HammingOptions.Framed with { OnDamage = HammingDamageHandling.Skip });
        decoder.CopyTo(Stream.Null);
    }
}
