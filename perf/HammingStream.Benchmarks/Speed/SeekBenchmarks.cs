using BenchmarkDotNet.Attributes;

namespace HammingStream.Benchmarks;

/// <summary>4 KiB from a random place in 64 MiB, beside reading in order.</summary>
public class SeekBenchmarks : IDisposable
{
    private const int DataLength = 64 << 20;
    private const int ReadLength = 4096;

    private readonly byte[] _room = new byte[64 * 1024];
    private readonly Random _random = new(1);
    private byte[] _encoded = [];
    private Stream _inOrder = Stream.Null;
    private Stream _indexed = Stream.Null;

    [Params(HammingFormat.Framed, HammingFormat.Archive)]
    public HammingFormat Format { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        _encoded = HammingEncoder.Encode(Samples.Random(DataLength), new HammingOptions { Format = Format });
        _inOrder = new HammingDecodingStream(new RepeatingStream(_encoded), HammingOptions.Archive);
        _indexed = Open();
    }

    [Benchmark]
    public void ReadAll()
    {
        // Stream's own CopyTo would ask for Length, and so build the index too.
        using HammingDecodingStream decoder = Open();
        decoder.CopyTo(Stream.Null);
    }

    /// <summary>The first seek also builds the index.</summary>
    [Benchmark]
    [Versus(nameof(ReadAll))]
    public void FirstSeek()
    {
        using Stream decoder = Open();
        SeekAndRead(decoder);
    }

    /// <summary>A frame is checked whole, so a seek can hope to cost what 64 KiB do.</summary>
    [Benchmark]
    public void ReadNext64KiB() => _inOrder.ReadExactly(_room);

    [Benchmark]
    [Versus(nameof(ReadNext64KiB))]
    public void LaterSeek() => SeekAndRead(_indexed);

    public void Dispose()
    {
        _inOrder.Dispose();
        _indexed.Dispose();
        GC.SuppressFinalize(this);
    }

    private HammingDecodingStream Open() => new(new MemoryStream(_encoded), HammingOptions.Archive);

    private void SeekAndRead(Stream decoder)
    {
        decoder.Position = _random.Next(DataLength - ReadLength);
        decoder.ReadExactly(_room.AsSpan(0, ReadLength));
    }
}
