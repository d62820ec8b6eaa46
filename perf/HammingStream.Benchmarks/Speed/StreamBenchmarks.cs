using System.IO.Pipelines;
using BenchmarkDotNet.Attributes;

namespace HammingStream.Benchmarks;

/// <summary>One call on a Packed stream in its steady state, beside the kernel on a span of the same size.</summary>
public class StreamBenchmarks : IDisposable
{
    private byte[] _data = [], _encoded = [], _copied = [], _room = [];
    private Stream _writer = Stream.Null, _reader = Stream.Null, _pipeWriter = Stream.Null, _pipeReader = Stream.Null;

    [Params(1, 64, 1024, 80 * 1024)]
    public int Size { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        _data = Samples.Random(Size);
        _encoded = Samples.Encode(_data, HammingOptions.Packed);
        (_copied, _room) = (new byte[_encoded.Length], new byte[_encoded.Length]);
        _writer = new HammingEncodingStream(Stream.Null);
        _reader = new HammingDecodingStream(new RepeatingStream(Samples.Encode(Samples.Random(80 * 1024), HammingOptions.Packed)));
        var pipe = new Pipe(new PipeOptions(pauseWriterThreshold: 0, resumeWriterThreshold: 0));
        _pipeWriter = new HammingEncodingStream(pipe.Writer);
        _pipeReader = new HammingDecodingStream(pipe.Reader);

        // The encoder may hold back part of its last byte, so it is kept ahead of the reader.
        _pipeWriter.Write(new byte[4]);
    }

    [Benchmark]
    public int KernelEncode() => HammingCode.Default.Encode(_data, _room);

    [Benchmark]
    [Versus(nameof(KernelEncode))]
    public void Write() => _writer.Write(_data);

    [Benchmark]
    [Versus(nameof(KernelEncode))]
    public ValueTask WriteAsync() => _writer.WriteAsync(_data);

    [Benchmark]
    public int KernelDecode() => HammingCode.Default.Decode(_encoded, _room, out _);

    /// <summary>The least that a decoder over a stream can do: the inner stream copies the encoded bytes, and the kernel runs.</summary>
    [Benchmark]
    public int CopyThenKernel()
    {
        _encoded.AsSpan().CopyTo(_copied);
        return HammingCode.Default.Decode(_copied, _room, out _);
    }

    [Benchmark]
    [Versus(nameof(KernelDecode), nameof(CopyThenKernel))]
    public void Read() => _reader.ReadExactly(_room.AsSpan(0, Size));

    [Benchmark]
    [Versus(nameof(KernelDecode))]
    public ValueTask ReadAsync() => _reader.ReadExactlyAsync(_room.AsMemory(0, Size));

    [Benchmark]
    public int KernelBoth() => KernelEncode() + KernelDecode();

    [Benchmark]
    [Versus(nameof(KernelBoth))]
    public void PipeBoth()
    {
        _pipeWriter.Write(_data);
        _pipeReader.ReadExactly(_room.AsSpan(0, Size));
    }

    public void Dispose()
    {
        _writer.Dispose();
        _reader.Dispose();
        _pipeWriter.Dispose();
        _pipeReader.Dispose();
        GC.SuppressFinalize(this);
    }
}
