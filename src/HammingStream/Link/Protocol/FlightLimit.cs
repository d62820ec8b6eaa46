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

    // The bytes whose fate has been learned lately. It decays so that it settles at the line's rate times the period.
    private double _bytesPerPeriod;
    private double _updatedAt;

    // A round lasts a round trip.
    private double _roundStartedAt;
    private int _packetsInRound;
    private long _bytesInRound;
    private long _bytesHeardInRound;

    private double Period => rtt.Shortest + Slack;

    public bool IsReached(int packets, int bytes) => bytes >= 2 * _bytesPerPeriod && !IsAlwaysAllowed(packets, bytes);

    /// <summary>Counts a packet that has left the line, whether it arrived or not.</summary>
    public void NoteSettled(int bytes, double now)
    {
        if (!settings.IsShared && now - _roundStartedAt >= rtt.Latest)
        {
            EndRound(now);
        }

        _bytesPerPeriod = (_bytesPerPeriod * Math.Exp((_updatedAt - now) / Period)) + bytes;
        _updatedAt = now;
        _packetsInRound++;
        _bytesInRound += bytes;
    }

    /// <summary>Counts data from the peer, behind which acknowledgements may have waited.</summary>
    public void NoteHeard(int bytes) => _bytesHeardInRound += bytes;

    // On a slow line with no baud rate, even a few packets would wait for many seconds.
    private bool IsAlwaysAllowed(int packets, int bytes) =>
        packets < 2 || (packets < PacketsAlwaysAllowed && BlindTimeOf(bytes) < (2 * settings.KeepAlive) + rtt.Shortest);

    // The longest that bytes may take to leave, if the baud rate does not say.
    private double BlindTimeOf(long bytes) => settings.ByteTime is null ? bytes * (rtt.ByteTimeBound ?? 0) : 0;

    // A round trip that stays long with next to nothing on its way is the line's own, so its delay has risen.
    private void EndRound(double now)
    {
        bool isBlind = settings.ByteTime is null;
        bool mayHaveQueued = _packetsInRound > PacketsAlwaysAllowed + 1 || (isBlind && _bytesHeardInRound > 2 * _bytesInRound);
        if (!mayHaveQueued && rtt.Latest > (2 * Period) + BlindTimeOf(_bytesInRound))
        {
            rtt.Shortest = rtt.Latest * (isBlind ? ShareOfBlindRoundTrip : 1);
        }

        _roundStartedAt = now;
        _packetsInRound = 0;
        _bytesInRound = 0;
        _bytesHeardInRound = 0;
    }
}
