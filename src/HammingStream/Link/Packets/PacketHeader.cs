using System.Numerics;
using HammingStream.Code;

namespace HammingStream.Link.Packets;

/// <summary>A sync byte, and then the code and the body's length as three extended Hamming(8,4) bytes.</summary>
internal readonly record struct PacketHeader(HammingLinkCode Code, int BodyLength)
{
    public const int Length = 4;

    /// <summary>A control byte and the CRC.</summary>
    public const int MinBodyLength = 1 + PacketCrc.Length;

    public const int MaxBodyLength = (1 << LengthBits) - 1;

    /// <summary>The longest body, in Hamming(7,4).</summary>
    public const int MaxCodedLength = MaxBodyLength + (3 * 128);

    public const int MaxPacketLength = Length + MaxCodedLength;

    // Two flips away from each of the other three bytes' values, so hunting refuses a header that has slipped by a byte.
    public const byte Sync = 0x17;

    private const int MostFlipsInSync = 2;
    private const int LengthBits = 9;

    private static readonly byte[] Codewords = [.. Enumerable.Range(0, 16).Select(ExtendedCodewordOf)];

    public int BlockCount => Ladder.BlockCount(Code, BodyLength);

    public int CodedLength => Ladder.CodedLength(Code, BodyLength);

    public static bool MayStartWith(byte first, int mostFlips) => Distance(first, Sync) <= Math.Min(mostFlips, MostFlipsInSync);

    public static bool TryRead(ReadOnlySpan<byte> bytes, int mostFlips, out PacketHeader header, out int flips)
    {
        header = default;
        flips = Distance(bytes[0], Sync);
        if (!MayStartWith(bytes[0], mostFlips))
        {
            return false;
        }

        int fields = 0;
        foreach (byte word in bytes[1..Length])
        {
            int nibble = CodeTables.Default.Decoded[word & 0x7F] >> 4;
            int distance = Distance(word, Codewords[nibble]);
            if (distance > 1)
            {
                return false;
            }

            flips += distance;
            fields = (fields << 4) | nibble;
        }

        header = new PacketHeader((HammingLinkCode)(fields >> LengthBits), fields & MaxBodyLength);
        return flips <= mostFlips && Ladder.Contains(header.Code) && header.BodyLength >= MinBodyLength;
    }

    public void Write(Span<byte> bytes)
    {
        int fields = ((int)Code << LengthBits) | BodyLength;
        bytes[0] = Sync;
        bytes[1] = Codewords[fields >> 8];
        bytes[2] = Codewords[(fields >> 4) & 15];
        bytes[3] = Codewords[fields & 15];
    }

    private static int Distance(byte left, byte right) => BitOperations.PopCount((uint)(left ^ right));

    private static byte ExtendedCodewordOf(int nibble)
    {
        byte codeword = CodeTables.Default.Matrix.Codewords[nibble];
        int evenParity = BitOperations.PopCount(codeword) & 1;
        return (byte)((evenParity << 7) | codeword);
    }
}
