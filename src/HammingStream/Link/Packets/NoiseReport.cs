namespace HammingStream.Link.Packets;

/// <summary>What an end that asks for Reed–Solomon has measured. A level of n stands for 2^(−n/12) in each byte.</summary>
/// <param name="ErrorLevel">How often a byte is wrong.</param>
/// <param name="SlipLevel">How often bytes are dropped or added.</param>
internal readonly record struct NoiseReport(byte ErrorLevel, byte SlipLevel)
{
    public const int Length = 2;

    private const double LevelsPerHalving = 12;

    public double ErrorRate => RateOf(ErrorLevel);

    public double SlipRate => RateOf(SlipLevel);

    public bool IsMostlySlips => SlipRate > ErrorRate;

    public static NoiseReport FromRates(double errorRate, double slipRate) => new(LevelOf(errorRate), LevelOf(slipRate));

    private static double RateOf(byte level) => Math.Pow(2, -level / LevelsPerHalving);

    private static byte LevelOf(double rate) =>
        (byte)Math.Clamp(Math.Round(-LevelsPerHalving * Math.Log(rate, 2)), 0, byte.MaxValue);
}
