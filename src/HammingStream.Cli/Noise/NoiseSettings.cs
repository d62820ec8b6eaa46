namespace HammingStream.Cli.Noise;

/// <summary>The damage a channel does. The same settings and input always give the same output.</summary>
/// <param name="BitErrorRate">The chance that each bit is flipped.</param>
/// <param name="Burst">The length of one run in which every byte is ruined, or 0.</param>
/// <param name="Seed">Picks the places.</param>
/// <param name="Drop">The length of one run that is left out, or 0.</param>
internal readonly record struct NoiseSettings(double BitErrorRate, long Burst, long Seed, long Drop = 0);
