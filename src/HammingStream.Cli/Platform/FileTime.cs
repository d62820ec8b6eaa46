namespace HammingStream.Cli.Platform;

/// <summary>A time since the Unix epoch. Unlike a <see cref="DateTime"/>, it holds any file's time exactly.</summary>
internal readonly record struct FileTime(long Seconds, long Nanoseconds)
{
    private const long SecondsFrom1601To1970 = 11_644_473_600;

    /// <summary>Windows counts ticks from the year 1601.</summary>
    public static FileTime FromWindows(long ticks)
    {
        (long seconds, long restTicks) = Math.DivRem(ticks, TimeSpan.TicksPerSecond);
        return new FileTime(seconds - SecondsFrom1601To1970, restTicks * TimeSpan.NanosecondsPerTick);
    }

    public DateTime ToUtc() =>
        DateTimeOffset.FromUnixTimeSeconds(Seconds).UtcDateTime.AddTicks(Nanoseconds / TimeSpan.NanosecondsPerTick);
}
