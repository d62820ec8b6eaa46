namespace HammingStream.Link.Protocol;

/// <summary>
/// Notices a line that lets probes and their answers through, but never the next data: one that swallows a byte which
/// the handshake does not test, for example. The peer then seems alive, and the data would be repeated for ever.
/// </summary>
internal sealed class StallWatch(LinkSettings settings)
{
    private const int KeepAlivesUntilStuck = 8;

    private double _lastAnswerAt;
    private double _stalledFor;

    /// <summary>As for an outage, there is some time to spare, so that a stall under the timeout is survived.</summary>
    public bool HasTimedOut => _stalledFor > settings.Timeout + (2 * settings.KeepAlive);

    /// <summary>Whether the stall has lasted too long to be bad luck.</summary>
    public bool IsStuck => _stalledFor > KeepAlivesUntilStuck * settings.KeepAlive;

    /// <param name="isStalled">Whether data is on its way, and the answer confirms none of it.</param>
    /// <param name="now">The time.</param>
    public void NoteAnswer(bool isStalled, double now)
    {
        // A long wait for an answer is an outage, which has a timeout of its own.
        double elapsed = Math.Min(now - _lastAnswerAt, settings.KeepAlive);
        _stalledFor = isStalled ? _stalledFor + elapsed : 0;
        _lastAnswerAt = now;
    }
}
