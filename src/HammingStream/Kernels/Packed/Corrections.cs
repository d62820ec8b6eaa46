namespace HammingStream.Kernels.Packed;

/// <summary>What decoding some input took.</summary>
/// <param name="Total">The number of bits corrected.</param>
/// <param name="MostInWindow">
/// No four groups in a row had more than this. Only a kernel that can tell for free gives less than the total.
/// </param>
internal readonly record struct Corrections(long Total, long MostInWindow)
{
    public static Corrections operator +(Corrections one, Corrections next) =>
        new(one.Total + next.Total, one.MostInWindow + next.MostInWindow);

    public static Corrections Anywhere(long total) => new(total, total);
}
