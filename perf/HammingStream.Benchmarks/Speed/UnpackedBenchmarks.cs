using BenchmarkDotNet.Attributes;

namespace HammingStream.Benchmarks;

/// <summary>80 KiB through an Unpacked stream in its steady state, beside liquid-dsp's <c>h84</c>, which gives the same bytes.</summary>
public class UnpackedBenchmarks : IDisposable
{
    private static readonly HammingOptions Options = HammingOptions.Unpacked with { Layout = HammingByteLayout.Liquid84 };

    private readonly byte[] _data = Samples.Random(80 * 1024);
    private readonly byte[] _room = new byte[160 * 1024];
    private readonly byte[] _encoded;
    private readonly HammingEncodingStream _writer = new(Stream.Null, Options);
    private readonly HammingEncodingStream _copyingWriter;
    private readonly MemoryStream _memory;
    private readonly HammingDecodingStream _reader;
    private readonly HammingDecodingStream _noisyReader;

    public UnpackedBenchmarks()
    {
        _encoded = Samples.Encode(_data, Options);
        _memory = new MemoryStream(_room);
        _copyingWriter = new HammingEncodingStream(_memory, Options);
        _reader = new HammingDecodingStream(new RepeatingStream(_encoded), Options);
        _noisyReader = new HammingDecodingStream(new RepeatingStream(WithFlips(_encoded)), Options);
    }

    [Benchmark]
    public int LiquidEncode() => Liquid.Encode84(_data, _room);

    [Benchmark]
    [Versus(nameof(LiquidEncode))]
    public void Write() => _writer.Write(_data);

    [Benchmark]
    [Versus(nameof(LiquidEncode))]
    public void WriteToMemory()
    {
        _memory.Position = 0;
        _copyingWriter.Write(_data);
    }

    [Benchmark]
    public int LiquidDecode() => Liquid.Decode84(_encoded, _room);

    [Benchmark]
    [Versus(nameof(LiquidDecode))]
    public void Read() => _reader.ReadExactly(_room.AsSpan(0, _data.Length));

    [Benchmark]
    [Versus(nameof(LiquidDecode))]
    public void ReadNoisy() => _noisyReader.ReadExactly(_room.AsSpan(0, _data.Length));

    [Benchmark]
    [Versus(nameof(LiquidDecode))]
    public void DecodeSpan() => HammingDecoder.Decode(_encoded, _room, Options, out _, out _);

    public void Dispose()
    {
        _writer.Dispose();
        _copyingWriter.Dispose();
        _memory.Dispose();
        _reader.Dispose();
        _noisyReader.Dispose();
        GC.SuppressFinalize(this);
    }

    // About one bit in 1,000. Flips at random would put two in some byte, which is damage.
    private static byte[] WithFlips(byte[] clean) =>
        [.. clean.Select((value, index) => index % 127 == 0 ? (byte)(value ^ (1 << (index % 8))) : value)];
}
