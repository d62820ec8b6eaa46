namespace HammingStream.Link.Protocol;

/// <summary>
/// Keeps about twice as much data on its way as the line carries in a round trip. More would only wait in a buffer,
/// ahead of every repeat. This matters when the line is slower than its baud rate, or has none.
/// </summary>
internal sealed class FlightLimit(RttEstimator rtt)
{
    private const int PacketsAlwaysAllowed = 4;

    // Seconds added to the round trip, to ride out late acknowledgements.
    private const double Slack = 0.05;

    // The bytes whose fate has been learned lately. It decays so that it settles at the line's rate times the period.
    private double _bytesPerPeriod;
    private double _updatedAt;

    public bool IsReached(int packets, int bytes) => packets >= PacketsAlwaysAllowed && bytes >= 2 * _bytesPerPeriod;

    /// <summary>Counts bytes that have left the line, whether they arrived or not.</summary>
    public void NoteSettled(int bytes, double now)
    {
        double period = rtt.Shortest + Slack;
        _bytesPerPeriod = (_bytesPerPeriod * Math.Exp((_updatedAt - now) / period)) + bytes;
        _updatedAt = now;
    }
}
