namespace HammingStream.Link.Protocol;

/// <summary>
/// Keeps about twice as much data on its way as the line carries in a round trip. More would only wait in a buffer,
/// ahead of every repeat. This matters when the line is slower than its baud rate, or has none.
/// </summary>
internal sealed class FlightLimit(LinkSettings settings, RttEstimator rtt)
{
    private const int PacketsAlwaysAllowed = 4;

    // Seconds added to the round trip, to ride out late acknowledgements.
    private const double Slack = 0.05;

    // With no baud rate, even the fewest packets wait behind each other, which is no delay of the line's.
    private const double ShareOfBlindRoundTrip = 0.75;

    // A line that loses nothing, and carries less than this share of what it once did, has no queue.
    private const double ShareThatIsUnderuse = 0.6;

    // The bytes whose fate has been learned lately. It decays so that it settles at the line's rate times the period.
    private double _bytesPerPeriod;
    private double _updatedAt;

    // A round lasts a round trip.
    private double _roundStartedAt;
    private int _packetsInRound;
    private long _bytesInRound;
    private long _bytesHeardInRound;
    private bool _hasLostInRound;

    // The most bytes a second that a round with no loss has carried.
    private double _bestRate;
    private int _underusedRounds;

    private double Period => rtt.Shortest + Slack;

    public bool IsReached(int packets, int bytes) => bytes >= 2 * _bytesPerPeriod && !IsAlwaysAllowed(packets, bytes);

    /// <summary>Counts a packet that has left the line, whether it arrived or not.</summary>
    public void NoteSettled(int bytes, bool hasArrived, double now)
    {
        if (!settings.IsShared && now - _roundStartedAt >= rtt.Latest)
        {
            EndRound(now);
        }

        _bytesPerPeriod = (_bytesPerPeriod * Math.Exp((_updatedAt - now) / Period)) + bytes;
        _updatedAt = now;
        _packetsInRound++;
        _hasLostInRound |= !hasArrived;
        _bytesInRound += bytes;
    }

    /// <summary>Counts data from the peer, behind which acknowledgements may have waited.</summary>
    public void NoteHeard(int bytes) => _bytesHeardInRound += bytes;

    // On a slow line with no baud rate, even a few packets would wait for many seconds.
    private bool IsAlwaysAllowed(int packets, int bytes) =>
        packets < 2 || (packets < PacketsAlwaysAllowed && BlindTimeOf(bytes) < (2 * settings.KeepAlive) + rtt.Shortest);

    // The longest that bytes may take to leave, if the baud rate does not say.
    private double BlindTimeOf(long bytes) => settings.ByteTime is null ? bytes * (rtt.ByteTimeBound ?? 0) : 0;

    // A round trip that stays long while the line is mostly idle is the line's own, so its delay has risen.
    private void EndRound(double now)
    {
        bool isBlind = settings.ByteTime is null;
        double rate = _bytesInRound / Math.Max(now - _roundStartedAt, Slack);
        bool wasNearlyEmpty = _packetsInRound <= PacketsAlwaysAllowed + 1
            && rtt.Latest > (2 * Period) + BlindTimeOf(_bytesInRound);
        bool wasUnderused = !_hasLostInRound && rate < _bestRate * ShareThatIsUnderuse && rtt.Latest > 2 * Period;
        bool mayHaveWaitedForPeer = isBlind && _bytesHeardInRound > 2 * _bytesInRound;
        _underusedRounds = wasUnderused ? _underusedRounds + 1 : 0;

        // One round may be underused only because the delay rose during it.
        if ((wasNearlyEmpty || _underusedRounds > 1) && !mayHaveWaitedForPeer)
        {
            rtt.Shortest = rtt.Latest * (isBlind ? ShareOfBlindRoundTrip : 1);
        }

        bool showsRate = !_hasLostInRound && _packetsInRound > 2;
        _bestRate = showsRate ? Math.Max(_bestRate, rate) : _bestRate;
        _hasLostInRound = false;
        _roundStartedAt = now;
        _packetsInRound = 0;
        _bytesInRound = 0;
        _bytesHeardInRound = 0;
    }
}
