using System.Buffers.Binary;
using System.Numerics;

namespace HammingStream.Link.Packets;

/// <summary>The body of the handshake's packet.</summary>
/// <remarks>
/// <code>
/// 07 | test bytes | version | id | echo | flags | address | longest packet | longest message | CRC
///  1 |     6      |    1    |  4 |   4  |   1   |    1    |       2        |        4        |  4
/// </code>
/// </remarks>
internal sealed record Hello
{
    public const byte CurrentVersion = 1;

    /// <summary>Every end takes a coded body of this length, and every version's hello fits it.</summary>
    public const int MinPacketLimit = 64;

    private const byte Control = 0x07;
    private const int BodyLength = 28;
    private const int MostFlipsInId = 4;

    private const int TestBytesAt = 1;
    private const int VersionAt = 7;
    private const int IdAt = 8;
    private const int EchoAt = 12;
    private const int FlagsAt = 16;
    private const int AddressAt = 17;
    private const int PacketLimitAt = 18;
    private const int MessageLimitAt = 20;

    private const int ModeMask = 0x03;
    private const int ConnectedFlag = 0x04;
    private const int SpoiledFlag = 0x08;
    private const int ReedSolomonFlag = 0x10;

    /// <summary>
    /// The bytes that lines spoil: CR, LF, XOFF, XON, one with bit 7 that is also Telnet's escape, and NUL.
    /// XON comes after XOFF, so that a line that obeys them is not left stopped.
    /// </summary>
    public static ReadOnlySpan<byte> TestBytes => [0x0D, 0x0A, 0x13, 0x11, 0xFF, 0x00];

    public byte Version { get; init; } = CurrentVersion;

    /// <summary>The sender's random number, which is never 0.</summary>
    public uint Id { get; init; }

    /// <summary>The number of the end that the sender has heard, or 0.</summary>
    public uint Echo { get; init; }

    public HammingLinkMode Mode { get; init; }

    /// <summary>The sender is connected to the end that it echoes, and so needs no answer.</summary>
    public bool IsConnected { get; init; }

    /// <summary>The sender keeps hearing the test bytes wrongly.</summary>
    public bool HearsSpoiledBytes { get; init; }

    /// <summary>The sender reads and writes <see cref="HammingLinkCode.ReedSolomon"/>.</summary>
    public bool HasReedSolomon { get; init; }

    /// <summary>Kept for a bus with several ends. A hello with any address but 0 is for somebody else.</summary>
    public byte Address { get; init; }

    /// <summary>The longest coded body that the sender takes.</summary>
    public int PacketLimit { get; init; }

    /// <summary>The longest message that the sender takes.</summary>
    public uint MessageLimit { get; init; }

    /// <summary>Whether a body, which may be damaged, looks like a hello.</summary>
    public static bool IsHello(PacketHeader header, ReadOnlySpan<byte> body) =>
        header.Code == Ladder.Strongest && header.BodyLength >= BodyLength && body[0] == Control;

    public static ReadOnlySpan<byte> TestBytesOf(ReadOnlySpan<byte> body) => body.Slice(TestBytesAt, TestBytes.Length);

    /// <summary>Whether a body, which may be damaged, bears an id or one that differs from it in a few bits.</summary>
    public static bool SeemsToBeFrom(ReadOnlySpan<byte> body, uint id) =>
        BitOperations.PopCount(BinaryPrimitives.ReadUInt32LittleEndian(body[IdAt..]) ^ id) <= MostFlipsInId;

    /// <summary>Returns null if the CRC does not match. A later version may add fields, which are passed over.</summary>
    public static Hello? Read(ReadOnlySpan<byte> body)
    {
        if (!default(PacketCrc).Matches(body))
        {
            return null;
        }

        return new Hello
        {
            Version = body[VersionAt],
            Id = BinaryPrimitives.ReadUInt32LittleEndian(body[IdAt..]),
            Echo = BinaryPrimitives.ReadUInt32LittleEndian(body[EchoAt..]),
            Mode = (HammingLinkMode)(body[FlagsAt] & ModeMask),
            IsConnected = (body[FlagsAt] & ConnectedFlag) != 0,
            HearsSpoiledBytes = (body[FlagsAt] & SpoiledFlag) != 0,
            HasReedSolomon = (body[FlagsAt] & ReedSolomonFlag) != 0,
            Address = body[AddressAt],
            PacketLimit = BinaryPrimitives.ReadUInt16LittleEndian(body[PacketLimitAt..]),
            MessageLimit = BinaryPrimitives.ReadUInt32LittleEndian(body[MessageLimitAt..]),
        };
    }

    /// <summary>Writes the whole packet, and returns its length.</summary>
    public int Write(Span<byte> destination)
    {
        Span<byte> body = destination[PacketHeader.Length..];
        body[0] = Control;
        TestBytes.CopyTo(body[TestBytesAt..]);
        body[VersionAt] = Version;
        BinaryPrimitives.WriteUInt32LittleEndian(body[IdAt..], Id);
        BinaryPrimitives.WriteUInt32LittleEndian(body[EchoAt..], Echo);
        body[FlagsAt] = Flags();
        body[AddressAt] = Address;
        BinaryPrimitives.WriteUInt16LittleEndian(body[PacketLimitAt..], (ushort)PacketLimit);
        BinaryPrimitives.WriteUInt32LittleEndian(body[MessageLimitAt..], MessageLimit);
        return PacketWriter.Seal(destination, new PacketHeader(Ladder.Strongest, BodyLength), default);
    }

    private byte Flags() => (byte)(
        (int)Mode
        | (IsConnected ? ConnectedFlag : 0)
        | (HearsSpoiledBytes ? SpoiledFlag : 0)
        | (HasReedSolomon ? ReedSolomonFlag : 0));
}
