using HammingStream.Link.Packets;

namespace HammingStream.Tests;

/// <summary>A packet reader with no connection behind it, and all that it has found.</summary>
internal sealed class PacketLine : IPacketSink
{
    public const uint Sender = 1;
    public const uint Receiver = 2;

    private PacketLine() => Reader = new PacketReader(this, bytes => Stray.AddRange(bytes.ToArray()));

    public PacketReader Reader { get; }

    public List<byte[]> Data { get; } = [];

    public List<(Verdict Verdict, Corrections Found)> Measured { get; } = [];

    public List<byte> Stray { get; } = [];

    public int BodiesChecked { get; private set; }

    public static byte[] Write(byte[] data, Coding coding = default)
    {
        byte[] line = new byte[PacketHeader.MaxPacketLength];
        return line[..new Packet { Number = 1, Data = data }.Write(line, coding, Sender, Receiver)];
    }

    /// <summary>A packet of the reader's own end, which is the secondary.</summary>
    public static byte[] WriteEcho(byte[] data)
    {
        byte[] line = new byte[PacketHeader.MaxPacketLength];
        var packet = new Packet { Number = 1, Data = data, IsFromSecondary = true };
        return line[..packet.Write(line, HammingLinkCode.None, Receiver, Sender)];
    }

    public static PacketLine Read(byte[] bytes, int pieceLength = 1)
    {
        var line = new PacketLine();
        foreach (byte[] piece in bytes.Chunk(pieceLength))
        {
            line.Reader.Read(piece);
        }

        return line;
    }

    public PacketLine Pause()
    {
        Reader.FlushStrayBytes();
        return this;
    }

    public Verdict Take(PacketHeader header, ReadOnlySpan<byte> body, ReadOnlySpan<byte> uncorrected)
    {
        BodiesChecked++;
        if (!Packet.TryRead(body, 0, 0, out Packet packet) || !packet.CrcBetween(Sender, Receiver).Matches(body))
        {
            Verdict ifOwn = packet.CrcBetween(Receiver, Sender).Matches(body) ? Verdict.Echo : Verdict.Foreign;
            return packet.IsFromSecondary ? ifOwn : Verdict.Damaged;
        }

        Data.Add(packet.Data.ToArray());
        return Verdict.Good;
    }

    public void Measure(int packetLength, Corrections corrections, Verdict verdict) => Measured.Add((verdict, corrections));
}
