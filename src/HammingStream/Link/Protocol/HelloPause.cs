namespace HammingStream.Link.Protocol;

/// <summary>
/// Follows hellos that nothing answers with a long silence. Opening a port resets many boards, and an Arduino Mega
/// that hears a byte just then stays in its bootloader until the line has been quiet for nine seconds.
/// </summary>
internal sealed class HelloPause
{
    private const double CallingTime = 10;
    private const double SilentTime = 11;
    private const double Cycle = CallingTime + SilentTime;

    private double _callingSince;

    public void NoteAnswer(double now) => _callingSince = now;

    /// <summary>The first time, from this one on, at which an end may call with a hello that nobody has asked for.</summary>
    public double Defer(double time)
    {
        double intoCycle = Math.Max(time - _callingSince, 0) % Cycle;
        return intoCycle <= CallingTime ? time : time - intoCycle + Cycle;
    }
}
