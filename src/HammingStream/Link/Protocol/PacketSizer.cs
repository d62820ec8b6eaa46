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

    // With an acknowledgement and in the strongest code, this much data is no longer than a hello, which got through.
    private const int LeastDataLength = 8;

    // This many losses in a row raise the alarm even where loss is usual, and this many arrivals end it.
    private const int LossesThatAlarm = 6;
    private const int ArrivalsThatReassure = 3;

    private const int FirstHistoryOfWords = 4000;

    // What ruins one kind of packet may not harm the next. Until there is a history, the first has about 100 bytes.
    private readonly RateEstimator _ladderLosses = NewHistory(cleanBytes: 450);
    private RateEstimator _unmarkedLosses = NewHistory(FirstHistoryOfWords);
    private RateEstimator _markedLosses = NewHistory(FirstHistoryOfWords);

    // By each packet's number.
    private readonly Sent[] _sent = new Sent[byte.MaxValue + 1];
    private int _lossesInRow;
    private int _arrivalsAwaited;

    /// <summary>The best length of data, in a code of the ladder.</summary>
    public int BestDataLength =>
        Math.Max((int)Math.Sqrt(LadderOverhead / _ladderLosses.CautiousRate) - (LadderOverhead / 2), LeastDataLength);

    public bool HasLostLately => _ladderLosses.HasHappenedLately;

    public bool HasJustLost => _lossesInRow > 0;

    /// <summary>Whether packets have suddenly begun to be lost, for a reason that is not yet known.</summary>
    public bool IsAlarmed => _arrivalsAwaited > 0;

    /// <summary>The best length of a Reed–Solomon body with its parity.</summary>
    public int BestWordsLength(bool hasMarks, int overhead, double leastLossRate)
    {
        // The square root holds only while most packets arrive, so no packet is made to risk more than one in three.
        double bytesPerLoss = 1 / Math.Max((hasMarks ? _markedLosses : _unmarkedLosses).CautiousRate, leastLossRate);
        return (int)Math.Min(Math.Sqrt(overhead * bytesPerLoss), bytesPerLoss / 3);
    }

    /// <summary>Notes that the peer has found why packets were lost, so that those of Reed–Solomon need not be short.</summary>
    public void NoteCauseFound()
    {
        // Packets that are still on their way count against the old histories.
        _unmarkedLosses = NewHistory(FirstHistoryOfWords);
        _markedLosses = NewHistory(FirstHistoryOfWords);
        _lossesInRow = 0;
        _arrivalsAwaited = 0;
    }

    public void NoteSent(byte number, Coding coding, int dataLength, int bodyLength) => _sent[number] = coding.IsReedSolomon
        ? new Sent(coding.HasMarks ? _markedLosses : _unmarkedLosses, coding.LengthWithParity(bodyLength))
        : new Sent(_ladderLosses, dataLength);

    /// <summary>Notes what became of a packet with data.</summary>
    public void NoteFate(byte number, bool hasArrived)
    {
        (RateEstimator losses, int length) = _sent[number];
        bool hasJumped = losses.Add(length, hasArrived ? 0 : 1);
        _lossesInRow = hasArrived ? 0 : _lossesInRow + 1;
        if (hasArrived)
        {
            _arrivalsAwaited = Math.Max(_arrivalsAwaited - 1, 0);
        }
        else if ((hasJumped && _lossesInRow > 1) || _lossesInRow >= LossesThatAlarm)
        {
            _arrivalsAwaited = ArrivalsThatReassure;
        }

        // A kind of packet that has fallen out of use must be tried again some day.
        if (hasArrived && losses == _ladderLosses)
        {
            _unmarkedLosses.Add(length, events: 0);
            _markedLosses.Add(length, events: 0);
        }
    }

    private static RateEstimator NewHistory(int cleanBytes) =>
        new(bytesRemembered: 64 * 1024, eventsRemembered: 16, surprise: 6, cleanBytes);

    private readonly record struct Sent(RateEstimator Losses, int Length);
}
