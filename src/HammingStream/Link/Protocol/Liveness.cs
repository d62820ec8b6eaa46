namespace HammingStream.Link.Protocol;

/// <summary>Tells from the time for which the peer has owed a sign of life whether it is silent, or gone.</summary>
/// <remarks>
/// A sign of life is data, or a new acknowledgement. Mere probes are none: a peer that cannot hear us sends them too.
/// </remarks>
internal sealed class Liveness(LinkSettings settings, RttEstimator rtt)
{
    private double _awaitedSince = double.PositiveInfinity;

    public double LastSignAt { get; private set; }

    public double SilentAt => Math.Min(SilenceStartsAt + (3 * settings.KeepAlive) + rtt.Timeout, GoneAt);

    /// <summary>
    /// An outage can begin a keep-alive period after the last sign, and it takes a few probes to find that it is over.
    /// The extra time lets the connection survive every outage that is shorter than the timeout.
    /// </summary>
    public double GoneAt => SilenceStartsAt + settings.Timeout + (2 * settings.KeepAlive) + (3 * rtt.Timeout) + TimeOfTurns;

    // After an outage on a shared wire, the first sign of life comes only when each end has had a turn.
    private double TimeOfTurns => settings.IsShared ? settings.FewPackets : 0;

    private double SilenceStartsAt
    {
        get
        {
            // A secondary cannot ask for a sign. It must wait for the next poll.
            double askedAt = _awaitedSince + (settings.Mode == HammingLinkMode.Secondary ? Rest(settings.PollInterval) : 0);
            double idleInterval = settings.Mode == HammingLinkMode.Primary ? settings.PollInterval : settings.ProbeInterval;
            double owedFrom = Math.Clamp(askedAt, LastSignAt, LastSignAt + Rest(idleInterval));

            // On a slow line, the next sign may wait behind a few packets.
            return owedFrom + settings.FewPackets;
        }
    }

    public void NoteSign(double now) => LastSignAt = now;

    /// <summary>Notes whether this end has something that the peer must answer.</summary>
    public void NoteAwaiting(bool awaitsPeer, double now) =>
        _awaitedSince = awaitsPeer ? Math.Min(_awaitedSince, now) : double.PositiveInfinity;

    // The times above already allow for a usual keep-alive period.
    private double Rest(double interval) => Math.Max(interval - settings.KeepAlive, 0);
}
