namespace HammingStream.Cli.Platform;

/// <summary>A time since the Unix epoch. Unlike a <see cref="DateTime"/>, it holds any file's time exactly.</summary>
internal readonly record struct FileTime(long Seconds, long Nanoseconds)
{
    private const long SecondsFrom1601To1970 = 11_644_473_600;

    private const long NanosecondsPerSecond = 1_000_000_000;

    // In nanoseconds: FAT, whole seconds, exFAT, milliseconds, microseconds, and NTFS or a time that .NET has set.
    private static readonly long[] Steps =
        [2 * NanosecondsPerSecond, NanosecondsPerSecond, 10_000_000, 1_000_000, 1_000, 100, 1];

    public static FileTime Now => FromWindows(DateTime.UtcNow.ToFileTimeUtc());

    private Int128 TotalNanoseconds => ((Int128)Seconds * NanosecondsPerSecond) + Nanoseconds;

    /// <summary>Windows counts ticks from the year 1601.</summary>
    public static FileTime FromWindows(long ticks)
    {
        (long seconds, long restTicks) = Math.DivRem(ticks, TimeSpan.TicksPerSecond);
        return new FileTime(seconds - SecondsFrom1601To1970, restTicks * TimeSpan.NanosecondsPerTick);
    }

    /// <summary>
    /// Whether one of the two could be the other, as a file system with coarser times would round it.
    /// </summary>
    public bool IsSameAs(FileTime other)
    {
        Int128 one = TotalNanoseconds;
        Int128 another = other.TotalNanoseconds;
        return Int128.Abs(one - another) < Steps.First(step => one % step == 0 || another % step == 0);
    }

    public DateTime ToUtc() =>
        DateTimeOffset.FromUnixTimeSeconds(Seconds).UtcDateTime.AddTicks(Nanoseconds / TimeSpan.NanosecondsPerTick);
}
