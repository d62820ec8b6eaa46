using System.Buffers;
using System.Numerics;
using HammingStream.Code;
using HammingStream.Correction;

namespace HammingStream.Link.Packets;

/// <summary>A sync byte, and then some fields with each nibble as an extended Hamming(8,4) byte.</summary>
/// <remarks>
/// <code>
/// the ladder:    17 | code:3 length:9 |
/// Reed–Solomon:  17 | 7:3 length:9 | length's top bit:1 parity/2:6 marks:1 |
/// </code>
/// </remarks>
internal readonly record struct PacketHeader(Coding Coding, int BodyLength)
{
    public const int Length = 4;

    /// <summary>How much longer the header of a Reed–Solomon packet is.</summary>
    public const int ExtensionLength = 2;

    /// <summary>A control byte and the CRC.</summary>
    public const int MinBodyLength = 1 + PacketCrc.Length;

    /// <summary>The longest body in a code of the ladder.</summary>
    public const int MaxBodyLength = (1 << LengthBits) - 1;

    /// <summary>The most that follows the first four bytes: four Reed–Solomon words, with marks.</summary>
    public const int MaxCodedLength = ExtensionLength + WordCode.MaxLength + (WordCode.MaxLength / Marks.SegmentLength);

    public const int MaxPacketLength = Length + MaxCodedLength;

    // Two flips away from each of the other three bytes' values, so hunting refuses a header that has slipped by a byte.
    public const byte Sync = 0x17;

    private const int MostFlipsInSync = 2;
    private const int LengthBits = 9;

    private const int LongBodyFlag = 0x80;
    private const int ParityMask = 0x7E;
    private const int MarksFlag = 0x01;

    private static readonly byte[] Codewords = [.. Enumerable.Range(0, 16).Select(ExtendedCodewordOf)];

    public HammingLinkCode Code => Coding.Code;

    public int BlockCount => Coding.BlockCount(BodyLength);

    public int CodedLength => Coding.CodedLength(BodyLength);

    private bool IsValid =>
        BodyLength >= MinBodyLength
        && (!Coding.IsReedSolomon || (Coding.WordParity > 0 && BlockCount <= InterleavedWords.MostWords));

    /// <summary>Reads the header that the bytes start with, of which there is at least one.</summary>
    /// <returns>Done, InvalidData, or NeedMoreData if they may be the start of one.</returns>
    public static OperationStatus Read(ReadOnlySpan<byte> bytes, int mostFlips, out PacketHeader header, out int flips)
    {
        header = default;
        flips = Distance(bytes[0], Sync);
        if (flips > Math.Min(mostFlips, MostFlipsInSync))
        {
            return OperationStatus.InvalidData;
        }

        OperationStatus status = ReadNibbles(bytes[1..], Length - 1, mostFlips, ref flips, out int fields);
        if (status != OperationStatus.Done)
        {
            return status;
        }

        header = new PacketHeader((HammingLinkCode)(fields >> LengthBits), fields & MaxBodyLength);
        if (header.Coding.IsReedSolomon)
        {
            status = ReadNibbles(bytes[Length..], ExtensionLength, mostFlips, ref flips, out int extension);
            header = new PacketHeader(
                Coding.ReedSolomon(extension & ParityMask, hasMarks: (extension & MarksFlag) != 0),
                header.BodyLength + ((extension & LongBodyFlag) == 0 ? 0 : 1 << LengthBits));
        }

        return status == OperationStatus.Done && !header.IsValid ? OperationStatus.InvalidData : status;
    }

    public void Write(Span<byte> bytes)
    {
        bytes[0] = Sync;
        WriteNibbles(bytes[1..Length], ((int)Code << LengthBits) | (BodyLength & MaxBodyLength));
        if (Coding.IsReedSolomon)
        {
            int flags = (BodyLength > MaxBodyLength ? LongBodyFlag : 0) | (Coding.HasMarks ? MarksFlag : 0);
            WriteNibbles(bytes.Slice(Length, ExtensionLength), flags | Coding.WordParity);
        }
    }

    private static OperationStatus ReadNibbles(ReadOnlySpan<byte> bytes, int count, int mostFlips, ref int flips, out int value)
    {
        value = 0;
        foreach (byte word in bytes[..Math.Min(count, bytes.Length)])
        {
            int nibble = CodeTables.Default.Decoded[word & 0x7F] >> 4;
            int distance = Distance(word, Codewords[nibble]);
            flips += distance;
            if (distance > 1 || flips > mostFlips)
            {
                return OperationStatus.InvalidData;
            }

            value = (value << 4) | nibble;
        }

        return bytes.Length < count ? OperationStatus.NeedMoreData : OperationStatus.Done;
    }

    private static void WriteNibbles(Span<byte> bytes, int value)
    {
        for (int index = bytes.Length - 1; index >= 0; index--, value >>= 4)
        {
            bytes[index] = Codewords[value & 15];
        }
    }

    private static int Distance(byte left, byte right) => BitOperations.PopCount((uint)(left ^ right));

    private static byte ExtendedCodewordOf(int nibble)
    {
        byte codeword = CodeTables.Default.Matrix.Codewords[nibble];
        int evenParity = BitOperations.PopCount(codeword) & 1;
        return (byte)((evenParity << 7) | codeword);
    }
}
