using BenchmarkDotNet.Attributes;

namespace HammingStream.Benchmarks;

/// <summary>What corrections cost a stream, with and without a subscriber: 640 KiB, read 80 KiB at a time.</summary>
public class CorrectionBenchmarks
{
    private const int Reads = 8;

    private readonly byte[] _room = new byte[80 * 1024];
    private Stream _clean = Stream.Null, _silent = Stream.Null, _subscribed = Stream.Null;

    [Params(HammingFormat.Packed, HammingFormat.Framed)]
    public HammingFormat Format { get; set; }

    [Params(1e-5, 1e-4)]
    public double BitErrorRate { get; set; }

    public long LastOffset { get; private set; }

    [GlobalSetup]
    public void Setup()
    {
        var options = new HammingOptions { Format = Format };
        byte[] encoded = Samples.Encode(Samples.Random(128 * 1024), options);
        byte[] noisy = Samples.WithNoise(encoded, BitErrorRate);
        HammingDecodingStream subscribed = Open(noisy, options);
        subscribed.BitCorrected += (_, correction) => LastOffset = correction.EncodedBitOffset;
        _subscribed = subscribed;
        _clean = Open(encoded, options);
        _silent = Open(noisy, options);
    }

    [Benchmark]
    public void Clean() => Read(_clean);

    [Benchmark]
    [Versus(nameof(Clean))]
    public void Noisy() => Read(_silent);

    [Benchmark]
    [Versus(nameof(Clean))]
    public void NoisyWithSubscriber() => Read(_subscribed);

    private static HammingDecodingStream Open(byte[] input, HammingOptions options) => new(new RepeatingStream(input), options);

    private void Read(Stream stream)
    {
        for (int read = 0; read < Reads; read++)
        {
            stream.ReadExactly(_room);
        }
    }
}
