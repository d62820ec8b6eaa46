namespace HammingStream.Link.Protocol;

internal static class Backoff
{
    /// <summary>
    /// How long to wait after some tries in vain. It grows slowly, since on a line a loss means noise, not congestion.
    /// It is never less than the first wait.
    /// </summary>
    public static double Wait(double first, int tries, double longest) =>
        Math.Max(first, Math.Min(first * Math.Pow(1.25, tries), longest));
}
