using HammingStream.Link.Packets;

namespace HammingStream.Link.Protocol;

/// <summary>Chooses how long a packet should be, from how often packets of its kind have lately been lost.</summary>
/// <remarks>
/// With H bytes of overhead, and one loss in N bytes, a packet of L bytes wastes about H/L + L/N of the line.
/// That is least where L is the square root of H times N.
/// </remarks>
internal sealed class PacketSizer
{
    private const int LadderOverhead = 12;

    // A shorter packet would be mostly overhead, and losses that are so frequent seldom depend on the length.
    private const int LeastDataLength = 16;

    // A hello has got through, and the lowest ceiling makes no packet longer than that.
    private const int LowestCeiling = 49;
    private const int FirstCeiling = 128;

    // This many losses in a row raise the alarm even where loss is usual, and this many arrivals end it.
    private const int LossesThatAlarm = 6;
    private const int ArrivalsThatReassure = 3;

    // A packet that only just fits a small buffer would double the ceiling far past it, time after time. So after this
    // many losses in a row that no new noise explains, the ceiling rises by only a part of each arrival for a while.
    private const int LossesThatSuggestBuffer = 4;
    private const int ArrivalsOfSlowGrowth = 64;
    private const int PartsInSlowGrowth = 32;

    // When so many reports of more noise have not ended the losses, noise is not their cause.
    private const int MostFreshStarts = 3;

    // What ruins one kind of packet may not harm another. Until there is a history, the first has about 100 bytes.
    private readonly RateEstimator _ladderLosses = NewHistory(cleanBytes: 450);

    // By each packet's number.
    private readonly Sent[] _sent = new Sent[byte.MaxValue + 1];
    private int _lossesInRow;
    private int _arrivalsAwaited;
    private int _slowArrivalsLeft;

    /// <summary>The best length of data, in a code of the ladder.</summary>
    public int BestDataLength =>
        Math.Max((int)Math.Sqrt(LadderOverhead / _ladderLosses.CautiousRate) - (LadderOverhead / 2), LeastDataLength);

    /// <summary>
    /// The most that may follow a packet's first four bytes, since a buffer on the way may not hold more. As in TCP's slow
    /// start, it is twice what has arrived, and half of what is lost again and again.
    /// </summary>
    public int Ceiling { get; private set; } = FirstCeiling;

    public bool HasLostLately => _ladderLosses.HasHappenedLately;

    public bool HasJustLost => _lossesInRow > 0;

    /// <summary>Whether packets have suddenly begun to be lost, for a reason that is not yet known.</summary>
    public bool IsAlarmed => _arrivalsAwaited > 0;

    public WordHistory Words { get; private set; } = new();

    public static RateEstimator NewHistory(int cleanBytes) =>
        new(bytesRemembered: 64 * 1024, eventsRemembered: 16, surprise: 6, cleanBytes);

    /// <summary>Notes that the peer has found more noise, which explains what was lost.</summary>
    public void NoteCauseFound()
    {
        if (Words.FreshStarts < MostFreshStarts)
        {
            // Packets that are still on their way count against the old history.
            Words = new WordHistory { FreshStarts = Words.FreshStarts + 1 };
            _lossesInRow = 0;
            _arrivalsAwaited = 0;
            _slowArrivalsLeft = 0;
        }
    }

    public void NoteSent(byte number, Coding coding, int dataLength, int bodyLength)
    {
        // What becomes of a short repeat in Reed–Solomon says nothing of long packets.
        int wordsLength = coding.IsReedSolomon ? coding.LengthWithParity(bodyLength) : 0;
        bool isWords = wordsLength >= WordPlan.LeastLength;
        int length = isWords ? wordsLength : dataLength;
        _sent[number] = new Sent(coding.CodedLength(bodyLength), length, Words, isWords, coding.HasMarks);
    }

    /// <summary>Notes what became of a packet with data.</summary>
    public void NoteFate(byte number, bool hasArrived)
    {
        Sent sent = _sent[number];
        bool hasJumped = sent.IsWords
            ? sent.Words.NoteFate(sent.Length, sent.HasMarks, hasArrived)
            : _ladderLosses.Add(sent.Length, hasArrived ? 0 : 1);
        if (!sent.IsWords && hasArrived)
        {
            Words.NoteArrivalOnLadder(sent.Length);
        }

        _lossesInRow = hasArrived ? 0 : _lossesInRow + 1;
        if (hasArrived)
        {
            _arrivalsAwaited = Math.Max(_arrivalsAwaited - 1, 0);
            int growth = _slowArrivalsLeft > 0 ? sent.CodedLength / PartsInSlowGrowth : sent.CodedLength;
            Ceiling = Math.Max(Ceiling, sent.CodedLength + growth);
            _slowArrivalsLeft = Math.Max(_slowArrivalsLeft - 1, 0);
        }
        else if (_lossesInRow > 1)
        {
            _arrivalsAwaited = hasJumped || _lossesInRow >= LossesThatAlarm ? ArrivalsThatReassure : _arrivalsAwaited;
            bool suggestsBuffer = _lossesInRow >= LossesThatSuggestBuffer && sent.Words == Words;
            _slowArrivalsLeft = suggestsBuffer ? ArrivalsOfSlowGrowth : _slowArrivalsLeft;
            Ceiling = Math.Max(Math.Min(Ceiling, sent.CodedLength / 2), LowestCeiling);
        }
    }

    /// <summary>A packet on its way, and the history when it left. Only a long one in Reed–Solomon counts in that.</summary>
    private readonly record struct Sent(int CodedLength, int Length, WordHistory Words, bool IsWords, bool HasMarks);
}
