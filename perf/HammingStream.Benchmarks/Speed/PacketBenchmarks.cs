using System.Buffers;
using BenchmarkDotNet.Attributes;

namespace HammingStream.Benchmarks;

/// <summary>One Framed packet of 100 bytes, in one call and through a new stream.</summary>
public class PacketBenchmarks
{
    private const int Length = 100;

    private readonly byte[] _data = Samples.Random(Length);
    private readonly byte[] _room = new byte[4 * Length];
    private readonly byte[] _theirPacket = new byte[4 * Length];
    private byte[] _packet = [];
    private byte[] _flippedPacket = [];
    private LiquidPacketizer? _liquid;

    [GlobalSetup]
    public void Setup()
    {
        _packet = HammingEncoder.Encode(_data, HammingOptions.Framed);
        _flippedPacket = [.. _packet];
        _flippedPacket[Length] ^= 1;
        _liquid = Liquid.IsInstalled ? new LiquidPacketizer(Length) : null;
        _liquid?.Encode(_data, _theirPacket);
        if (_liquid?.Decode(_theirPacket, _room) == false || DecodeWithFlip() != OperationStatus.Done)
        {
            throw new InvalidOperationException("A packet does not decode.");
        }
    }

    [Benchmark]
    public int LiquidEncode() => _liquid!.Encode(_data, _room);

    [Benchmark]
    public bool LiquidDecode() => _liquid!.Decode(_theirPacket, _room);

    [Benchmark]
    [Versus(nameof(LiquidEncode))]
    public int Encode() => HammingEncoder.Encode(_data, _room, HammingOptions.Framed);

    [Benchmark]
    [Versus(nameof(LiquidDecode))]
    public OperationStatus Decode() => HammingDecoder.Decode(_packet, _room, HammingOptions.Framed, out _, out _);

    [Benchmark]
    [Versus(nameof(LiquidDecode))]
    public OperationStatus DecodeWithFlip() =>
        HammingDecoder.Decode(_flippedPacket, _room, HammingOptions.Framed, out _, out _);

    [Benchmark]
    [Versus(nameof(LiquidEncode))]
    public void EncodeByNewStream()
    {
        using var encoder = new HammingEncodingStream(new MemoryStream(_room), HammingOptions.Framed);
        encoder.Write(_data);
    }

    [Benchmark]
    [Versus(nameof(LiquidDecode))]
    public void DecodeByNewStream()
    {
        using var decoder = new HammingDecodingStream(new MemoryStream(_packet), HammingOptions.Framed);
        decoder.CopyTo(Stream.Null);
    }
}
