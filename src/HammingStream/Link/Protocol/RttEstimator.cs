namespace HammingStream.Link.Protocol;

/// <summary>
/// The round trip in seconds, smoothed as in RFC 6298. A repeat gets a new number, so no sample is ambiguous.
/// </summary>
internal sealed class RttEstimator
{
    private const double FirstTimeout = 0.25;
    private const double LeastMargin = 0.01;

    // When each packet's last byte left, by its number. It is null if the packet is not being timed.
    private readonly double?[] _sentAt = new double?[byte.MaxValue + 1];
    private double _variation;

    public bool HasSample { get; private set; }

    public double Smoothed { get; private set; }

    public double Shortest { get; private set; }

    /// <summary>How long after a packet's last byte its acknowledgement is overdue.</summary>
    public double Timeout => HasSample ? Smoothed + Math.Max(4 * _variation, LeastMargin) : FirstTimeout;

    public void NoteSent(byte number, double? endsAt) => _sentAt[number] = endsAt;

    public void NoteAcknowledged(byte number, double now)
    {
        if (_sentAt[number] is { } sentAt)
        {
            _sentAt[number] = null;
            Add(Math.Max(now - sentAt, 0));
        }
    }

    private void Add(double sample)
    {
        if (!HasSample)
        {
            HasSample = true;
            Smoothed = sample;
            Shortest = sample;
            _variation = sample / 2;
            return;
        }

        // An acknowledgement that an outage held up says nothing of the round trip. A true rise still gets through.
        sample = Math.Min(sample, 2 * Timeout);
        _variation += (Math.Abs(sample - Smoothed) - _variation) / 4;
        Smoothed += (sample - Smoothed) / 8;
        Shortest = Math.Min(Shortest, sample);
    }
}
