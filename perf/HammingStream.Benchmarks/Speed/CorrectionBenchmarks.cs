using BenchmarkDotNet.Attributes;

namespace HammingStream.Benchmarks;

/// <summary>What corrections cost a Packed stream on 80 KiB reads, with and without a subscriber.</summary>
public class CorrectionBenchmarks
{
    private readonly byte[] _data = Samples.Random(80 * 1024);
    private Stream _clean = Stream.Null, _silent = Stream.Null, _subscribed = Stream.Null;

    [Params(1e-5, 1e-4, 1e-3)]
    public double BitErrorRate { get; set; }

    public long LastOffset { get; private set; }

    [GlobalSetup]
    public void Setup()
    {
        byte[] encoded = Samples.Encode(_data, HammingOptions.Packed), noisy = Samples.WithNoise(encoded, BitErrorRate);
        var subscribed = new HammingDecodingStream(new RepeatingStream(noisy));
        subscribed.BitCorrected += (_, correction) => LastOffset = correction.EncodedBitOffset;
        (_clean, _silent, _subscribed) = (new HammingDecodingStream(new RepeatingStream(encoded)), new HammingDecodingStream(new RepeatingStream(noisy)), subscribed);
    }

    [Benchmark]
    public void Clean() => _clean.ReadExactly(_data);

    [Benchmark]
    [Versus(nameof(Clean))]
    public void Noisy() => _silent.ReadExactly(_data);

    [Benchmark]
    [Versus(nameof(Clean))]
    public void NoisyWithSubscriber() => _subscribed.ReadExactly(_data);
}
