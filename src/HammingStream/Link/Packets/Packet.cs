using System.Buffers.Binary;

namespace HammingStream.Link.Packets;

/// <summary>The body of every packet but a <see cref="Hello"/>.</summary>
/// <remarks>
/// <code>
/// control | latest earlier received room | errors slips | number offset data... | CRC
///    1    |   1       2       2      2   |   1      1   |   1      2            |  4
///              if there is an Ack          if HasReport    if there is a Number
/// </code>
/// </remarks>
internal ref struct Packet
{
    /// <summary>The most bytes of a body that are not data, if it has no report.</summary>
    public const int MaxOverhead = PacketHeader.MinBodyLength + Packets.Ack.Length + NumberingLength;

    private const int NumberingLength = 3;

    private const int WantedCodeMask = 0x07;
    private const int AckFlag = 0x08;
    private const int NumberFlag = 0x10;
    private const int TurnFlag = 0x20;
    private const int CloseFlag = 0x40;
    private const int SecondaryFlag = 0x80;

    /// <summary>The code in which the packet's sender wants to be sent to.</summary>
    public HammingLinkCode WantedCode { get; set; }

    public Ack? Ack { get; set; }

    /// <summary>The noise that the packet's sender hears, if <see cref="HasReport"/>.</summary>
    public NoiseReport Report { get; set; }

    public readonly bool HasReport => Ack is not null && WantedCode == HammingLinkCode.ReedSolomon;

    /// <summary>The transmission's number. A packet that has one is acknowledged, even if it has no data.</summary>
    public byte? Number { get; set; }

    /// <summary>Where the data belongs in the sender's stream. It is 0 if there is no number.</summary>
    public long Offset { get; set; }

    public ReadOnlySpan<byte> Data { get; set; }

    /// <summary>On a shared wire, the other end may now send.</summary>
    public bool HandsOverTurn { get; set; }

    /// <summary>The sender has gone, and will answer nothing more.</summary>
    public bool Closes { get; set; }

    /// <summary>Lets an end on a shared wire tell its own echo from a damaged packet.</summary>
    public bool IsFromSecondary { get; set; }

    public readonly int BodyLength =>
        PacketHeader.MinBodyLength
        + (Ack is null ? 0 : Packets.Ack.Length)
        + (HasReport ? NoiseReport.Length : 0)
        + (Number is null ? 0 : NumberingLength + Data.Length);

    /// <summary>Reads the fields of a body, whose CRC is yet to be checked.</summary>
    /// <param name="body">The body, with its CRC.</param>
    /// <param name="expectedOffset">
    /// Data is taken to be at the offset nearest to this that has the right low 16 bits.
    /// </param>
    /// <param name="expectedReceived">The same for the acknowledged offset.</param>
    /// <param name="packet">The fields.</param>
    public static bool TryRead(ReadOnlySpan<byte> body, long expectedOffset, long expectedReceived, out Packet packet)
    {
        int control = body[0];
        ReadOnlySpan<byte> rest = body[1..^PacketCrc.Length];
        packet = new Packet
        {
            WantedCode = (HammingLinkCode)(control & WantedCodeMask),
            HandsOverTurn = (control & TurnFlag) != 0,
            Closes = (control & CloseFlag) != 0,
            IsFromSecondary = (control & SecondaryFlag) != 0,
        };

        if ((control & AckFlag) != 0)
        {
            if (rest.Length < Packets.Ack.Length)
            {
                return false;
            }

            packet.Ack = new Ack(
                Latest: rest[0],
                Earlier: BinaryPrimitives.ReadUInt16LittleEndian(rest[1..]),
                Received: ReadOffset(rest[3..], expectedReceived),
                Room: Math.Min((int)BinaryPrimitives.ReadUInt16LittleEndian(rest[5..]), Packets.Ack.MaxRoom));
            rest = rest[Packets.Ack.Length..];
        }

        if (packet.HasReport)
        {
            if (rest.Length < NoiseReport.Length)
            {
                return false;
            }

            packet.Report = new NoiseReport(ErrorLevel: rest[0], SlipLevel: rest[1]);
            rest = rest[NoiseReport.Length..];
        }

        if ((control & NumberFlag) != 0)
        {
            if (rest.Length < NumberingLength)
            {
                return false;
            }

            packet.Number = rest[0];
            packet.Offset = ReadOffset(rest[1..], expectedOffset);
            packet.Data = rest[NumberingLength..];
            rest = default;
        }

        return rest.IsEmpty;
    }

    public readonly PacketCrc CrcBetween(uint senderId, uint receiverId) =>
        new(senderId, receiverId, DataLap: (ushort)(Offset >> 16), AckLap: (ushort)((Ack?.Received ?? 0) >> 16));

    /// <summary>Writes the whole packet, and returns its length.</summary>
    public readonly int Write(Span<byte> destination, Coding coding, uint senderId, uint receiverId)
    {
        Span<byte> rest = destination[PacketHeader.Length..];
        rest[0] = Control();
        rest = rest[1..];

        if (Ack is { } ack)
        {
            rest[0] = ack.Latest;
            BinaryPrimitives.WriteUInt16LittleEndian(rest[1..], ack.Earlier);
            BinaryPrimitives.WriteUInt16LittleEndian(rest[3..], (ushort)ack.Received);
            BinaryPrimitives.WriteUInt16LittleEndian(rest[5..], (ushort)ack.Room);
            rest = rest[Packets.Ack.Length..];
        }

        if (HasReport)
        {
            rest[0] = Report.ErrorLevel;
            rest[1] = Report.SlipLevel;
            rest = rest[NoiseReport.Length..];
        }

        if (Number is { } number)
        {
            rest[0] = number;
            BinaryPrimitives.WriteUInt16LittleEndian(rest[1..], (ushort)Offset);
            Data.CopyTo(rest[NumberingLength..]);
        }

        return PacketWriter.Seal(destination, new PacketHeader(coding, BodyLength), CrcBetween(senderId, receiverId));
    }

    private static long ReadOffset(ReadOnlySpan<byte> lowBits, long expected)
    {
        short distance = (short)(BinaryPrimitives.ReadUInt16LittleEndian(lowBits) - expected);
        return expected + distance;
    }

    private readonly byte Control() => (byte)(
        (int)WantedCode
        | (Ack is null ? 0 : AckFlag)
        | (Number is null ? 0 : NumberFlag)
        | (HandsOverTurn ? TurnFlag : 0)
        | (Closes ? CloseFlag : 0)
        | (IsFromSecondary ? SecondaryFlag : 0));
}
