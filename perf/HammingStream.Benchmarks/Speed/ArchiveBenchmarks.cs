using BenchmarkDotNet.Attributes;

namespace HammingStream.Benchmarks;

/// <summary>32 MiB through a new Archive stream, to or from a <see cref="MemoryStream"/>.</summary>
public class ArchiveBenchmarks
{
    private readonly byte[] _data = Samples.Random(32 << 20);
    private readonly byte[] _room = new byte[64 << 20];
    private byte[] _encoded = [], _noisy = [], _holed = [];

    [GlobalSetup]
    public void Setup()
    {
        _encoded = Samples.Encode(_data, HammingOptions.Archive);
        _noisy = Samples.WithNoise(_encoded, 1e-2);
        _holed = [.. _encoded.AsSpan(..(5 << 20)), .. _encoded.AsSpan((6 << 20)..)];
    }

    [Benchmark]
    public int LiquidEncode() => Liquid.Encode(_data, _room);

    [Benchmark]
    [Versus(nameof(LiquidEncode))]
    public void Encode()
    {
        using var encoder = new HammingEncodingStream(new MemoryStream(_room), HammingOptions.Archive);
        encoder.Write(_data);
    }

    [Benchmark]
    [Versus(nameof(LiquidEncode))]
    public void Decode() => Decode(_encoded);

    [Benchmark]
    [Versus(nameof(LiquidEncode))]
    public void DecodeWithOneBitInAHundredFlipped() => Decode(_noisy);

    [Benchmark]
    [Versus(nameof(LiquidEncode))]
    public void DecodeWithOneMebibyteMissing() => Decode(_holed);

    private void Decode(byte[] encoded)
    {
        using var decoder = new HammingDecodingStream(new MemoryStream(encoded), HammingOptions.Archive);
        decoder.CopyTo(new MemoryStream(_room));
    }
}
