using System.CommandLine;
using HammingStream.Cli.Noise;

namespace HammingStream.Cli.Commands;

/// <summary>The options that describe a noisy channel.</summary>
internal sealed class NoiseOptions
{
    private const double UsualRate = 1e-4;

    private readonly Option<double?> _rate =
        Values.Rate("--ber", "The chance that each bit is flipped: 1e-4, or 0 if --burst or --drop is given.");

    private readonly Option<long?> _burst = RunLength("--burst", "Ruin one run of this many bytes, starting in the first MiB.");
    private readonly Option<long?> _drop = RunLength("--drop", "Leave out one run of this many bytes, starting in the first MiB.");
    private readonly Option<long?> _seed = Values.Integer("--seed", "Picks where the damage falls: 1 unless given.");

    public NoiseOptions(Command command)
    {
        command.Add(_rate);
        command.Add(_burst);
        command.Add(_drop);
        command.Add(_seed);
    }

    public NoiseSettings Read(ParseResult parsed)
    {
        long? burst = parsed.GetValue(_burst);
        long? drop = parsed.GetValue(_drop);
        double rate = parsed.GetValue(_rate) ?? (burst is null && drop is null ? UsualRate : 0);
        return new NoiseSettings(rate, burst ?? 0, parsed.GetValue(_seed) ?? 1, drop ?? 0);
    }

    private static Option<long?> RunLength(string name, string description) =>
        Values.Size(name, description, 0, long.MaxValue / 2, "of 0 or more");
}
