using System.Buffers.Text;
using BenchmarkDotNet.Attributes;

namespace HammingStream.Benchmarks;

/// <summary>Packed spans, beside liquid-dsp, Base64 and a plain copy of the encoded bytes.</summary>
public class KernelBenchmarks
{
    private readonly HammingCode _code = HammingCode.Positional;
    private byte[] _data = [], _encoded = [], _noisy = [], _base64 = [], _decodedRoom = [], _encodedRoom = [];

    [Params(64 << 10, 64 << 20)]
    public int Size { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        _data = Samples.Random(Size);
        _encoded = Samples.Encode(_data, HammingOptions.Packed with { Code = _code });
        _noisy = Samples.WithNoise(_encoded, 1e-3);
        _base64 = new byte[Base64.GetMaxEncodedToUtf8Length(Size)];
        Base64.EncodeToUtf8(_data, _base64, out _, out _);
        (_decodedRoom, _encodedRoom) = (new byte[Size], new byte[_encoded.Length]);
    }

    [Benchmark]
    public void Copy() => _encoded.AsSpan().CopyTo(_encodedRoom);

    [Benchmark]
    public int LiquidEncode() => Liquid.Encode(_data, _encodedRoom);

    [Benchmark]
    public void Base64Encode() => Base64.EncodeToUtf8(_data, _encodedRoom, out _, out _);

    [Benchmark]
    [Versus(nameof(LiquidEncode), nameof(Base64Encode), nameof(Copy))]
    public int Encode() => _code.Encode(_data, _encodedRoom);

    [Benchmark]
    public int LiquidDecode() => Liquid.Decode(_encoded, _decodedRoom);

    [Benchmark]
    public void Base64Decode() => Base64.DecodeFromUtf8(_base64, _decodedRoom, out _, out _);

    [Benchmark]
    [Versus(nameof(LiquidDecode), nameof(Base64Decode), nameof(Copy))]
    public int Decode() => _code.Decode(_encoded, _decodedRoom, out _);

    [Benchmark]
    [Versus(nameof(Decode))]
    public int DecodeNoisy() => _code.Decode(_noisy, _decodedRoom, out _);
}
