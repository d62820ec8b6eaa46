namespace HammingStream.Link.Protocol;

/// <summary>
/// Measures how long a shared wire takes for a byte, from how long turns take to be answered. A radio can be slower
/// than its port, so a baud rate only says how fast the wire may be.
/// </summary>
internal sealed class WireSpeed(LinkSettings settings, RttEstimator rtt)
{
    public const int BytesOfHandOver = 36;

    // Until it has been measured, a wire may be this many times slower than its port, or than 1,200 baud.
    private const double SlownessOfRadio = 6;
    private const double SlowestByteTime = 1.0 / 80;

    // Timers and the line's delay can make a measured byte seem this much longer than it is at the port.
    private const double Tolerance = 1.5;

    private const int FewestBytesMeasured = 120;

    // No byte takes longer than its share of a turn and the answer to it, whatever the line's delay.
    private double _bound = SlowestByteTime;

    // The same without the delay. It is nearer the truth, but wrong for a while when the delay changes.
    private double _estimate = (SlownessOfRadio * settings.ByteTime) ?? SlowestByteTime;

    public double PortByteTime => settings.ByteTime ?? 0;

    /// <summary>Whether the baud rate has been shown to be about right.</summary>
    public bool IsAsFastAsPort => Measured < Tolerance * PortByteTime;

    public double ByteTime => IsAsFastAsPort ? PortByteTime : Measured;

    public double LongestByteTime => Math.Max(_bound, PortByteTime);

    private double Measured => Math.Min(_bound, _estimate);

    /// <summary>Notes the bytes of a turn and of its answer, and the time that they took.</summary>
    public void NoteAnswer(int bytes, double seconds)
    {
        _bound = Math.Min(_bound, seconds / bytes);
        if (bytes >= FewestBytesMeasured && seconds > rtt.Shortest)
        {
            // A round trip holds the time of the answer, and of this end's hand-over if that cannot be reckoned.
            int bytesInRoundTrip = settings.ByteTime is null ? 2 * BytesOfHandOver : BytesOfHandOver;
            _estimate = (seconds - rtt.Shortest) / (bytes - bytesInRoundTrip);
        }

        rtt.BoundByteTime(_bound);
        rtt.SharedByteTime = ByteTime;
    }

    /// <summary>Takes the wire to be slower than it was, until an answer shows otherwise.</summary>
    public void Doubt()
    {
        _estimate = 2 * Measured;
        _bound = Backoff.Wait(_bound, tries: 1, longest: SlowestByteTime);
    }
}
