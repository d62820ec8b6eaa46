namespace HammingStream.Link.Packets;

/// <summary>The sizes that each code of the ladder gives a packet.</summary>
internal static class Ladder
{
    public const HammingLinkCode Strongest = HammingLinkCode.Hamming7;

    // A body this long is spread over enough blocks to survive a burst of four bytes.
    private const int LongBody = 160;
    private const int FewestBlocksOfLongBody = 4;

    /// <summary>From 8 for Hamming(255,247) down to 3 for Hamming(7,4).</summary>
    public static int ParityPerBlock(HammingLinkCode code) => code == HammingLinkCode.None ? 0 : 9 - (int)code;

    /// <summary>The most bytes of the body in one block. With no code, each byte stands alone.</summary>
    public static int DataPerBlock(HammingLinkCode code)
    {
        int parity = ParityPerBlock(code);
        return parity == 0 ? 1 : (1 << parity) - 1 - parity;
    }

    public static int BlockCount(HammingLinkCode code, int bodyLength)
    {
        if (code == HammingLinkCode.None)
        {
            return 0;
        }

        int dataPerBlock = DataPerBlock(code);
        int blocks = (bodyLength + dataPerBlock - 1) / dataPerBlock;
        return bodyLength >= LongBody ? Math.Max(blocks, FewestBlocksOfLongBody) : blocks;
    }

    /// <summary>The length of a body with its parity.</summary>
    public static int CodedLength(HammingLinkCode code, int bodyLength) =>
        bodyLength + (BlockCount(code, bodyLength) * ParityPerBlock(code));

    /// <summary>The longest body that a header can describe, and that stays within a coded length.</summary>
    public static int LongestBody(HammingLinkCode code, int codedLength)
    {
        int fits = 0;
        int tooLong = PacketHeader.MaxBodyLength + 1;
        while (tooLong - fits > 1)
        {
            int middle = (fits + tooLong) / 2;
            if (CodedLength(code, middle) <= codedLength)
            {
                fits = middle;
            }
            else
            {
                tooLong = middle;
            }
        }

        return fits;
    }

    public static HammingLinkCode Stronger(HammingLinkCode code) => code == Strongest ? code : code + 1;

    /// <summary>
    /// A short body does not fill the blocks of a weak code. A stronger code then has the same blocks, with less parity.
    /// </summary>
    public static HammingLinkCode StrongestWithSameBlocks(HammingLinkCode code, int bodyLength)
    {
        while (code != Strongest && BlockCount(code + 1, bodyLength) == BlockCount(code, bodyLength))
        {
            code++;
        }

        return code;
    }
}
