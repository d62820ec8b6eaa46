using System.Diagnostics;
using HammingStream.Link.Packets;
using HammingStream.LinkSimulation;

namespace HammingStream.Benchmarks;

/// <summary>How much of a core it takes to find and correct the packets of a line of 3 Mbaud.</summary>
internal sealed class LinkDecodingCost : IPacketSink
{
    private const int BaudRate = 3_000_000;
    private const int ReadLength = 256;
    private const int Rounds = 10;

    private uint _senderId;
    private uint _receiverId;
    private long _offset;

    public static double PercentOfCore(LineModel line)
    {
        var link = new SimulatedLink(line with { BaudRate = BaudRate });
        var noise = new LineNoise(line, seed: 1);
        List<byte> arrived = [];
        link.Tamper = (side, packet) =>
        {
            if (side == 0)
            {
                Array.ForEach(packet, value => noise.Pass(value, arrived));
            }

            return packet;
        };
        link.MeasureGoodput(LinkTargets.MessageLength, seconds: 2);
        byte[][] reads = [.. arrived.Chunk(ReadLength)];

        // The quickest round is the one that the compiler and other programs held up least.
        double seconds = Enumerable.Range(0, Rounds).Min(_ => SecondsToRead(reads));
        return 100 * seconds / (arrived.Count * link.Model.ByteTime);
    }

    public Verdict Take(PacketHeader header, ReadOnlySpan<byte> body, ReadOnlySpan<byte> uncorrected)
    {
        if (Hello.IsHello(header, body) && Hello.Read(body) is { } hello)
        {
            _senderId = hello.Id;
            _receiverId = hello.Echo;
            return Verdict.Good;
        }

        if (!Packet.TryRead(body, _offset, 0, out Packet packet) || !packet.CrcBetween(_senderId, _receiverId).Matches(body))
        {
            return Verdict.Damaged;
        }

        _offset = Math.Max(_offset, packet.Offset);
        return Verdict.Good;
    }

    public void Measure(int packetLength, Corrections corrections, Verdict verdict)
    {
    }

    private static double SecondsToRead(byte[][] reads)
    {
        var reader = new PacketReader(new LinkDecodingCost());
        long start = Stopwatch.GetTimestamp();
        Array.ForEach(reads, bytes => reader.Read(bytes));
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }
}
