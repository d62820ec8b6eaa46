namespace HammingStream.Link.Protocol;

/// <summary>
/// Estimates how often something happens in each byte of a line. A long history makes the estimate exact, and would make
/// it slow. So the history fades, and is dropped at once when the latest bytes are too unlike it to be chance.
/// </summary>
/// <param name="bytesRemembered">The history fades when it holds more bytes than this.</param>
/// <param name="eventsRemembered">It also fades when it holds more events than this.</param>
/// <param name="surprise">The history is dropped when a new rate is e to this power times likelier than the old.</param>
/// <param name="cleanBytes">The history starts as so many bytes with no event.</param>
internal sealed class RateEstimator(int bytesRemembered, int eventsRemembered, double surprise, int cleanBytes = 1)
{
    private const double KeptOnFading = 0.75;

    // The least factor of change that is watched for. Fading deals with smaller ones.
    private const double LeastChange = 2;

    private readonly int _cleanBytes = cleanBytes;
    private double _bytes = cleanBytes;
    private double _events;

    // The latest stretch that has had too many events, and the latest that has had too few.
    private Stretch _worse;
    private Stretch _better;

    // Events that come in clusters look like one change after another. So for a while, each makes the next harder to show.
    private double _doubt = 1;

    public double Rate => _events / _bytes;

    /// <summary>The rate with half an event added, so that a line counts as clean only after many bytes.</summary>
    public double CautiousRate => (_events + 0.5) / _bytes;

    public bool HasHappenedLately => _events > 0.4;

    /// <summary>Returns true if this shows that the rate has jumped up.</summary>
    public bool Add(int bytes, int events)
    {
        var latest = new Stretch(bytes, events, Expected: bytes * CautiousRate);
        _worse += latest;
        _better += latest;
        _worse = _worse.Events > LeastChange * _worse.Expected ? _worse : default;
        _better = LeastChange * _better.Events < _better.Expected ? _better : default;
        _bytes += bytes;
        _events += events;

        _doubt -= (_doubt - 1) * bytes / bytesRemembered;
        bool hasJumped = _worse.Surprise > _doubt * surprise;
        if (hasJumped || _better.Surprise > _doubt * surprise)
        {
            StartFrom(hasJumped ? _worse : _better);
            _doubt += 1;
        }

        while (_bytes > bytesRemembered || _events > eventsRemembered)
        {
            _bytes *= KeptOnFading;
            _events *= KeptOnFading;
        }

        return hasJumped;
    }

    public void Forget() => StartFrom(new Stretch(_cleanBytes, Events: 0, Expected: 0));

    private void StartFrom(Stretch stretch)
    {
        _bytes = stretch.Bytes;
        _events = stretch.Events;
        _worse = default;
        _better = default;
    }

    private readonly record struct Stretch(double Bytes, double Events, double Expected)
    {
        /// <summary>The logarithm of how much likelier its own rate makes it, for events that come at random.</summary>
        public double Surprise => Expected - Events + (Events > 0 ? Events * Math.Log(Events / Expected) : 0);

        public static Stretch operator +(Stretch left, Stretch right) =>
            new(left.Bytes + right.Bytes, left.Events + right.Events, left.Expected + right.Expected);
    }
}
