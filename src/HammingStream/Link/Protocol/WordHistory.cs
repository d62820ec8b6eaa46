namespace HammingStream.Link.Protocol;

/// <summary>What has become of Reed–Solomon packets, and so how long they should be, and whether to send any.</summary>
/// <remarks>
/// Some lines lose every long packet, whatever its code. So losses in a row start a rest, in which data goes on the ladder.
/// </remarks>
internal sealed class WordHistory
{
    private const int FirstCleanBytes = 4000;
    private const int LossesThatStartRest = 4;

    // A rest lasts until this much data has arrived, and much longer each time that the next try fails too.
    private const int ShortestRest = 256;
    private const int GrowthOfRest = 16;
    private const int LongestRest = 64 * 1024;

    private readonly RateEstimator _unmarkedLosses = PacketSizer.NewHistory(FirstCleanBytes);
    private readonly RateEstimator _markedLosses = PacketSizer.NewHistory(FirstCleanBytes);
    private int _lossesInRow;
    private int _nextRest = ShortestRest;
    private int _restLeft;

    public bool IsResting => _restLeft > 0;

    /// <summary>How many histories have been dropped since a packet last arrived.</summary>
    public int FreshStarts { get; set; }

    /// <summary>The best length of a body with its parity, by the rule of <see cref="PacketSizer"/>.</summary>
    public int BestLength(bool hasMarks, int overhead, double leastLossRate)
    {
        // The square root holds only while most packets arrive, so no packet is made to risk more than one in three.
        double bytesPerLoss = 1 / Math.Max(LossesOf(hasMarks).CautiousRate, leastLossRate);
        return (int)Math.Min(Math.Sqrt(overhead * bytesPerLoss), bytesPerLoss / 3);
    }

    /// <summary>Returns true if the rate of loss has jumped.</summary>
    public bool NoteFate(int length, bool hasMarks, bool hasArrived)
    {
        _lossesInRow = hasArrived ? 0 : _lossesInRow + 1;
        if (hasArrived)
        {
            FreshStarts = 0;
            _nextRest = ShortestRest;
        }
        else if (_lossesInRow >= LossesThatStartRest && !IsResting)
        {
            _restLeft = _nextRest;
            _nextRest = Math.Min(GrowthOfRest * _nextRest, LongestRest);
        }

        return LossesOf(hasMarks).Add(length, hasArrived ? 0 : 1);
    }

    public void NoteArrivalOnLadder(int length)
    {
        if (IsResting)
        {
            _restLeft -= length;
            return;
        }

        // Losses may have made these packets too short to be sent at all. They must be tried again some day.
        if (_unmarkedLosses.HasHappenedLately || _markedLosses.HasHappenedLately)
        {
            _unmarkedLosses.Add(length, events: 0);
            _markedLosses.Add(length, events: 0);
        }
    }

    private RateEstimator LossesOf(bool hasMarks) => hasMarks ? _markedLosses : _unmarkedLosses;
}
