namespace HammingStream.Link.Protocol;

/// <summary>
/// The round trip in seconds, smoothed as in RFC 6298. A repeat gets a new number, so no sample is ambiguous.
/// </summary>
internal sealed class RttEstimator(LinkSettings settings)
{
    private const double FirstTimeout = 0.25;
    private const double LeastMargin = 0.01;

    // On a shared wire, an answer may come behind the peer's data, or a turn late. The least of a few is the line's.
    private const int SamplesOfSharedWire = 3;

    // Times that differ by less than this may differ only by chance.
    private const double FarMargin = 0.05;

    // By each packet's number. It is null if the packet is not being timed.
    private readonly SentPacket?[] _timed = new SentPacket?[byte.MaxValue + 1];
    private readonly Queue<double> _recent = new();
    private double _variation;

    public bool HasSample { get; private set; }

    public double Smoothed { get; private set; }

    public double Latest { get; private set; }

    /// <summary>The line's own round trip, with no wait in a buffer. It is raised when that is found to have risen.</summary>
    public double Shortest { get; set; }

    /// <summary>How long after a packet's last byte its acknowledgement is overdue.</summary>
    public double Timeout => HasSample ? Smoothed + Math.Max(4 * _variation, LeastMargin) : FirstTimeout;

    /// <summary>
    /// With no baud rate, a sample includes the time to send the packet. So the line takes no longer than this for a byte.
    /// </summary>
    public double? ByteTimeBound { get; private set; }

    /// <summary>The best estimate of a byte's time on a shared wire, which may be slower than its baud rate.</summary>
    public double? SharedByteTime { get; set; }

    public double LastAnswerAt { get; private set; }

    public void NoteSent(byte number, SentPacket? timed) => _timed[number] = timed;

    /// <summary>Leaves out of a packet's round trip some time that was not spent waiting.</summary>
    public void Discount(byte number, double seconds)
    {
        if (_timed[number] is { } sent)
        {
            _timed[number] = sent with { EndsAt = sent.EndsAt + seconds };
        }
    }

    public void BoundByteTime(double bound) => ByteTimeBound = Math.Min(ByteTimeBound ?? bound, bound);

    public void NoteAcknowledged(byte number, double now)
    {
        LastAnswerAt = now;
        if (_timed[number] is { } sent)
        {
            _timed[number] = null;
            double sample = Math.Max(now - sent.EndsAt, 0);
            BoundByteTime(sample / sent.Length);
            Add(settings.IsShared ? LeastOfRecent(sample) : sample);
        }
    }

    private static bool IsFar(double left, double right) => Math.Max(left, right) > (1.5 * Math.Min(left, right)) + FarMargin;

    private double LeastOfRecent(double sample)
    {
        if (_recent.Count == SamplesOfSharedWire)
        {
            _recent.Dequeue();
        }

        _recent.Enqueue(sample);
        return _recent.Min();
    }

    private void Add(double sample)
    {
        // One sample can be late by chance, but never early.
        bool hasDelayFallen = sample < Shortest && IsFar(sample, Shortest);
        bool hasDelayMoved = IsFar(sample, Smoothed) && IsFar(Latest, Smoothed) && !IsFar(sample, Latest);
        Latest = sample;
        Shortest = HasSample ? Math.Min(Shortest, sample) : sample;
        if (!HasSample || hasDelayFallen || hasDelayMoved)
        {
            HasSample = true;
            Smoothed = sample;
            _variation = Math.Min(sample / 2, (sample / 8) + (FirstTimeout / 4));
            return;
        }

        // An acknowledgement that an outage held up says nothing of the round trip. A true rise still gets through.
        sample = Math.Min(sample, 2 * Timeout);
        _variation += (Math.Abs(sample - Smoothed) - _variation) / 4;
        Smoothed += (sample - Smoothed) / 8;
    }
}
