using System.IO.Hashing;
using BenchmarkDotNet.Attributes;

namespace HammingStream.Benchmarks;

/// <summary>1 MiB through a new Framed stream, to or from a <see cref="MemoryStream"/>.</summary>
public class FramedBenchmarks
{
    private readonly byte[] _data = Samples.Random(1 << 20);
    private readonly byte[] _room = new byte[2 << 20];
    private byte[] _encoded = [], _noisy = [];

    [GlobalSetup]
    public void Setup()
    {
        _encoded = Samples.Encode(_data, HammingOptions.Framed);
        _noisy = Samples.WithNoise(_encoded, 1e-5);
    }

    [Benchmark]
    public int LiquidEncode() => Liquid.Encode(_data, _room);

    [Benchmark]
    public void Copy() => _encoded.AsSpan().CopyTo(_room);

    [Benchmark]
    public ulong Fingerprint() => XxHash3.HashToUInt64(_data);

    [Benchmark]
    [Versus(nameof(LiquidEncode), nameof(Copy), nameof(Fingerprint))]
    public void Encode()
    {
        using var encoder = new HammingEncodingStream(new MemoryStream(_room), HammingOptions.Framed);
        encoder.Write(_data);
    }

    [Benchmark]
    [Versus(nameof(LiquidEncode), nameof(Copy))]
    public void Decode() => Decode(_encoded);

    [Benchmark]
    [Versus(nameof(Decode))]
    public void DecodeNoisy() => Decode(_noisy);

    private void Decode(byte[] encoded)
    {
        using var decoder = new HammingDecodingStream(new MemoryStream(encoded), HammingOptions.Framed);
        decoder.ReadExactly(_room.AsSpan(0, _data.Length));
    }
}
