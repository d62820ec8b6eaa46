using System.Buffers;
using BenchmarkDotNet.Attributes;

namespace HammingStream.Benchmarks;

/// <summary>Short, clean input, where setting a decoder up counts for more than the bytes do.</summary>
public class ShortStreamBenchmarks
{
    private byte[] _data = [];
    private byte[] _framed = [];
    private byte[] _archive = [];
    private byte[] _room = [];

    [Params(100, 1000, 10_000)]
    public int Length { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        _data = Samples.Random(Length);
        _framed = HammingEncoder.Encode(_data, HammingOptions.Framed);
        _archive = HammingEncoder.Encode(_data, HammingOptions.Archive);
        _room = new byte[_archive.Length];
    }

    [Benchmark]
    public OperationStatus DecodeFramed() => HammingDecoder.Decode(_framed, _room, HammingOptions.Framed, out _, out _);

    [Benchmark]
    [Versus(nameof(DecodeFramed))]
    public void DecodeFramedByNewStream() => ReadThroughNewStream(_framed, HammingOptions.Framed);

    [Benchmark]
    public int EncodeArchive() => HammingEncoder.Encode(_data, _room, HammingOptions.Archive);

    [Benchmark]
    [Versus(nameof(EncodeArchive))]
    public OperationStatus DecodeArchive() => HammingDecoder.Decode(_archive, _room, HammingOptions.Archive, out _, out _);

    [Benchmark]
    [Versus(nameof(EncodeArchive))]
    public void DecodeArchiveByNewStream() => ReadThroughNewStream(_archive, HammingOptions.Archive);

    private static void ReadThroughNewStream(byte[] wire, HammingOptions options)
    {
        using var decoder = new HammingDecodingStream(new MemoryStream(wire), options);
        decoder.CopyTo(Stream.Null);
    }
}
