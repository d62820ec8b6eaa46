namespace HammingStream.Link.Protocol;

/// <summary>Tells from the time since the peer's last sign of life whether it is silent, or gone.</summary>
/// <remarks>
/// A sign of life is data, or a new acknowledgement. Mere probes are none: a peer that cannot hear us sends them too.
/// </remarks>
internal sealed class Liveness(LinkSettings settings, RttEstimator rtt)
{
    public double LastSignAt { get; private set; }

    public double SilentAt => Math.Min(SilenceStartsAt + (3 * settings.KeepAlive) + rtt.Timeout, GoneAt);

    /// <summary>
    /// An outage can begin a keep-alive period after the last sign, and it takes a few probes to find that it is over.
    /// The extra time lets the connection survive every outage that is shorter than the timeout.
    /// </summary>
    public double GoneAt => SilenceStartsAt + settings.Timeout + (2 * settings.KeepAlive) + (3 * rtt.Timeout);

    // On a slow line, the next sign may wait behind a few packets.
    private double SilenceStartsAt => LastSignAt + settings.FewPackets;

    public void NoteSign(double now) => LastSignAt = now;
}
