namespace HammingStream.Link.Packets;

/// <summary>The Hamming codes that every end has, from the cheapest to the strongest, and the sizes they give.</summary>
internal static class Ladder
{
    public const HammingLinkCode Strongest = HammingLinkCode.Hamming7;

    // A body this long is spread over enough blocks to survive a burst of four bytes.
    private const int LongBody = 160;
    private const int FewestBlocksOfLongBody = 4;

    private static readonly Rung[] Rungs =
    [
        new(HammingLinkCode.None, DataPerBlock: 1, ParityPerBlock: 0, BestAbove: 0),
        new(HammingLinkCode.Hamming255, DataPerBlock: 247, ParityPerBlock: 8, BestAbove: 2e-5),
        new(HammingLinkCode.Hamming127, DataPerBlock: 120, ParityPerBlock: 7, BestAbove: 1.5e-4),
        new(HammingLinkCode.Hamming63, DataPerBlock: 57, ParityPerBlock: 6, BestAbove: 4e-4),
        new(HammingLinkCode.Hamming31, DataPerBlock: 26, ParityPerBlock: 5, BestAbove: 1.1e-3),
        new(HammingLinkCode.Hamming15, DataPerBlock: 11, ParityPerBlock: 4, BestAbove: 3.1e-3),
        new(HammingLinkCode.Hamming7, DataPerBlock: 4, ParityPerBlock: 3, BestAbove: 8.3e-3),
    ];

    // By each code's value: its place among the rungs, or -1.
    private static readonly int[] Heights =
        [.. Enumerable.Range(0, 8).Select(value => Array.FindIndex(Rungs, rung => (int)rung.Code == value))];

    public static IEnumerable<HammingLinkCode> Codes => Rungs.Select(rung => rung.Code);

    public static int ParityPerBlock(HammingLinkCode code) => Rungs[HeightOf(code)].ParityPerBlock;

    /// <summary>The most bytes of the body in one block. With no code, each byte stands alone.</summary>
    public static int DataPerBlock(HammingLinkCode code) => Rungs[HeightOf(code)].DataPerBlock;

    /// <summary>The code that carries the most on a line that flips bits at this rate.</summary>
    public static HammingLinkCode BestFor(double bitErrorRate)
    {
        int height = Rungs.Length - 1;
        while (height > 0 && bitErrorRate <= Rungs[height].BestAbove)
        {
            height--;
        }

        return Rungs[height].Code;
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
        if (CodedLength(code, PacketHeader.MaxBodyLength) <= codedLength)
        {
            return PacketHeader.MaxBodyLength;
        }

        int fits = 0;
        int tooLong = PacketHeader.MaxBodyLength;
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

    /// <summary>The code that is so many rungs higher, or else the strongest.</summary>
    public static HammingLinkCode Stronger(HammingLinkCode code, int rungs = 1) =>
        Rungs[Math.Min(HeightOf(code) + rungs, Rungs.Length - 1)].Code;

    public static HammingLinkCode StrongerOf(HammingLinkCode one, HammingLinkCode other) =>
        HeightOf(one) > HeightOf(other) ? one : other;

    /// <summary>
    /// A short body does not fill the blocks of a weak code. A stronger code then has the same blocks, with less parity.
    /// </summary>
    public static HammingLinkCode StrongestWithSameBlocks(HammingLinkCode code, int bodyLength)
    {
        while (code != Strongest && BlockCount(Stronger(code), bodyLength) == BlockCount(code, bodyLength))
        {
            code = Stronger(code);
        }

        return code;
    }

    private static int HeightOf(HammingLinkCode code) => Heights[(int)code];

    /// <summary>One code. <c>BestAbove</c> is the bit error rate above which it carries more than the one before.</summary>
    private readonly record struct Rung(HammingLinkCode Code, int DataPerBlock, int ParityPerBlock, double BestAbove);
}
