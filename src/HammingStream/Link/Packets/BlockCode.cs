using System.Numerics;

namespace HammingStream.Link.Packets;

/// <summary>
/// Every Hamming code of the ladder, worked across whole bytes: bit 0 of each byte of a block is one codeword, bit 1 is
/// another, and so on. With B blocks, byte i of the packet belongs to block i mod B, whether it is data or parity.
/// </summary>
/// <remarks>A block's parity bytes are held in one <see cref="ulong"/>, with the first in its low byte.</remarks>
internal static class BlockCode
{
    private const ulong OneInEachByte = 0x0101_0101_0101_0101;

    // Data byte i of a block has the ith column that is no power of two: 3, 5, 6, 7, 9 and so on.
    // Its entry has FF in byte j if the column has bit j, which means that parity byte j covers it.
    private static readonly ulong[] Coverage =
        [.. Enumerable.Range(1, byte.MaxValue).Where(column => !BitOperations.IsPow2(column)).Select(CoverageOf)];

    /// <summary>Fills in the parity that follows a body.</summary>
    public static void Encode(HammingLinkCode code, Span<byte> coded, int bodyLength)
    {
        int blocks = Ladder.BlockCount(code, bodyLength);
        int parityPerBlock = Ladder.ParityPerBlock(code);
        for (int block = 0; block < blocks; block++)
        {
            ulong parity = ParityOf(coded[..bodyLength], block, blocks);
            int position = FirstParityPosition(bodyLength, block, blocks);
            for (int index = 0; index < parityPerBlock; index++)
            {
                coded[position + (index * blocks)] = (byte)(parity >> (8 * index));
            }
        }
    }

    /// <summary>
    /// Corrects one flip in each codeword of a body, in place. Only the CRC can tell whether there were more.
    /// </summary>
    public static Corrections Correct(HammingLinkCode code, Span<byte> coded, int bodyLength)
    {
        Corrections corrections = default;
        int blocks = Ladder.BlockCount(code, bodyLength);
        int parityPerBlock = Ladder.ParityPerBlock(code);
        for (int block = 0; block < blocks; block++)
        {
            ulong syndromes = ParityOf(coded[..bodyLength], block, blocks);
            int position = FirstParityPosition(bodyLength, block, blocks);
            for (int index = 0; index < parityPerBlock; index++)
            {
                syndromes ^= (ulong)coded[position + (index * blocks)] << (8 * index);
            }

            if (syndromes != 0)
            {
                corrections += CorrectBlock(coded[..bodyLength], block, blocks, syndromes);
            }
        }

        return corrections;
    }

    private static ulong ParityOf(ReadOnlySpan<byte> body, int block, int blocks)
    {
        ulong parity = 0;
        for (int index = 0, position = block; position < body.Length; index++, position += blocks)
        {
            parity ^= Coverage[index] & (body[position] * OneInEachByte);
        }

        return parity;
    }

    private static int FirstParityPosition(int bodyLength, int block, int blocks) =>
        bodyLength + ((block + blocks - (bodyLength % blocks)) % blocks);

    private static Corrections CorrectBlock(Span<byte> body, int block, int blocks, ulong syndromes)
    {
        Span<byte> flippedColumns = stackalloc byte[8];
        Corrections corrections = default;
        for (int bit = 0; bit < 8; bit++)
        {
            byte column = SyndromeOf(syndromes, bit);
            if (column == 0)
            {
                continue;
            }

            bool isNewByte = !flippedColumns.Contains(column);
            corrections += new Corrections(Bits: 1, Bytes: isNewByte ? 1 : 0);
            flippedColumns[bit] = column;

            // A power of two is a parity byte's column, and a column past the body means several flips.
            int position = block + (DataIndexOf(column) * blocks);
            if (!BitOperations.IsPow2(column) && position < body.Length)
            {
                body[position] ^= (byte)(1 << bit);
            }
        }

        return corrections;
    }

    private static byte SyndromeOf(ulong syndromes, int bit)
    {
        int syndrome = 0;
        for (int index = 0; index < 8; index++)
        {
            syndrome |= (int)((syndromes >> ((8 * index) + bit)) & 1) << index;
        }

        return (byte)syndrome;
    }

    private static int DataIndexOf(byte column)
    {
        int powersOfTwoBelow = BitOperations.Log2(column) + 1;
        return column - 1 - powersOfTwoBelow;
    }

    private static ulong CoverageOf(int column)
    {
        ulong coverage = 0;
        for (int index = 0; index < 8; index++)
        {
            if ((column & (1 << index)) != 0)
            {
                coverage |= 0xFFUL << (8 * index);
            }
        }

        return coverage;
    }
}
