using HammingStream.Correction;
using HammingStream.Link.Packets;

namespace HammingStream.Link.Protocol;

/// <summary>Chooses the marks, the length and the parity of a Reed–Solomon packet, from what the peer hears.</summary>
internal readonly struct WordPlan
{
    /// <summary>With fewer bytes than this in its words, a packet does as well on the ladder.</summary>
    public const int LeastLength = 96;

    // A word gets parity for this many deviations more damage than is usual, or more if the line has time to spare.
    private const double UsualMargin = 2.8;
    private const double WideMargin = 4;

    // For a short repeat, which is judged by its chance of arriving and not by its share of the line.
    private const double ChanceOfSlipWorthMarks = 0.1;

    // A header, the fields and the CRC.
    private const int FixedOverhead = 14;
    private const int BurstLength = 4;

    private readonly double _errorRate;
    private readonly double _slipRate;
    private readonly bool _hasMarks;
    private readonly int _packetLimit;
    private readonly double _shareOfLine;

    private WordPlan(NoiseReport report, int packetLimit, bool hasMarks)
    {
        _errorRate = report.ErrorRate;
        _slipRate = report.SlipRate;
        _packetLimit = packetLimit;
        _hasMarks = hasMarks;
    }

    private WordPlan(NoiseReport report, WordHistory history, int packetLimit, bool hasMarks)
        : this(report, packetLimit, hasMarks)
    {
        // Short words need more parity for their length, so cutting a packet in two costs some of that too.
        int overhead = FixedOverhead + (3 * ParityNeeded(WordCode.MaxLength, InterleavedWords.MostWords, UsualMargin));
        double fatalSlipRate = hasMarks ? 0 : _slipRate;
        int room = packetLimit - PacketHeader.ExtensionLength;
        room = Math.Min(hasMarks ? room * Marks.SegmentLength / (Marks.SegmentLength + 1) : room, WordCode.MaxLength);
        int length = Math.Min(RoundToWords(history.BestLength(hasMarks, overhead, fatalSlipRate)), room);
        if (length < LeastLength)
        {
            return;
        }

        int words = InterleavedWords.CountFor(length, parity: 0);
        BodyLength = length - (words * ParityNeeded(length, words, UsualMargin));
        int lineLength = FixedOverhead + length + (hasMarks ? Marks.CountFor(length) : 0);
        _shareOfLine = Math.Exp(-fatalSlipRate * length) * BodyLength / lineLength;
    }

    /// <summary>The length of a body when there is plenty to send, which is also the most that it may have.</summary>
    public int BodyLength { get; }

    /// <summary>Returns null if the ladder would do as well.</summary>
    /// <param name="report">What the peer hears.</param>
    /// <param name="history">Knows what has been lost.</param>
    /// <param name="packetLimit">The most that may follow the first four bytes of a packet.</param>
    public static WordPlan? Choose(NoiseReport report, WordHistory history, int packetLimit)
    {
        var marked = new WordPlan(report, history, packetLimit, hasMarks: true);
        var unmarked = new WordPlan(report, history, packetLimit, hasMarks: false);
        if (marked._shareOfLine > unmarked._shareOfLine)
        {
            return marked;
        }

        // With no marks, parity is of no use against slips.
        return unmarked.BodyLength > 0 && !report.IsMostlySlips ? unmarked : null;
    }

    /// <summary>A coding with parity to spare, or null if the ladder would do as well or the usual parity does not fit.</summary>
    public static Coding? ForShortRepeat(NoiseReport report, int bodyLength, int packetLimit)
    {
        // The parity that mends a slip makes a short packet much longer, so that it meets more of them.
        if (report.IsMostlySlips)
        {
            return null;
        }

        bool wantsMarks = report.SlipRate * bodyLength > ChanceOfSlipWorthMarks;
        Coding? marked = wantsMarks ? new WordPlan(report, packetLimit, hasMarks: true).CodingThatFits(bodyLength) : null;
        return marked ?? new WordPlan(report, packetLimit, hasMarks: false).CodingThatFits(bodyLength);
    }

    /// <summary>The least parity that is enough for a body, or else the most that fits.</summary>
    public Coding CodingFor(int bodyLength, bool hasTimeToSpare)
    {
        double margin = hasTimeToSpare ? WideMargin : UsualMargin;
        Coding coding = Coding.ReedSolomon(wordParity: 2, _hasMarks);
        while (!IsEnough(coding, bodyLength, margin))
        {
            Coding stronger = coding with { WordParity = coding.WordParity + 2 };
            if (stronger.LengthWithParity(bodyLength) > WordCode.MaxLength || stronger.CodedLength(bodyLength) > _packetLimit)
            {
                break;
            }

            coding = stronger;
        }

        return coding;
    }

    // A full word needs the least parity for its length.
    private static int RoundToWords(int length)
    {
        const int Word = InterleavedWords.WordLength;
        return length <= Word ? length : (length + (Word / 2)) / Word * Word;
    }

    private Coding? CodingThatFits(int bodyLength)
    {
        Coding coding = CodingFor(bodyLength, hasTimeToSpare: true);
        return coding.CodedLength(bodyLength) <= _packetLimit && IsEnough(coding, bodyLength, UsualMargin) ? coding : null;
    }

    private bool IsEnough(Coding coding, int bodyLength, double margin) =>
        coding.WordParity >= ParityNeeded(coding.LengthWithParity(bodyLength), coding.BlockCount(bodyLength), margin);

    private int ParityNeeded(int length, int words, double margin)
    {
        // In each word, an error takes two parity bytes, and a slip takes the word's share of a segment.
        double wordLength = (double)length / words;
        double errors = _errorRate * wordLength;
        double slips = _hasMarks ? _slipRate * length : 0;
        double share = (double)Marks.SegmentLength / words;
        double usual = (2 * errors) + (share * slips);
        double deviation = Math.Sqrt((4 * errors * (1 - _errorRate)) + (share * share * slips));
        int errorsMended = (int)Math.Round(((usual + (margin * deviation)) / 2) + 0.3);

        // Unless errors are rare, they may be coming in bursts.
        int least = errors > 0.2 ? (BurstLength + words - 1) / words : 1;
        int most = Math.Min((int)(wordLength / 3), InterleavedWords.MostParity / 2);
        return 2 * Math.Min(Math.Max(errorsMended, least), most);
    }
}
