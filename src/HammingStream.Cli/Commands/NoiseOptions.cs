using System.CommandLine;
using HammingStream.Cli.Noise;

namespace HammingStream.Cli.Commands;

/// <summary>The --ber, --burst and --seed options.</summary>
internal sealed class NoiseOptions
{
    private readonly Option<double?> _rate = Values.Rate("--ber", "The chance that each bit is flipped: 1e-4, or 0 if --burst is given.");
    private readonly Option<long?> _burst = Values.Size("--burst", "Ruin one run of this many bytes, starting in the first MiB.", 0, long.MaxValue / 2, "of 0 or more");
    private readonly Option<long?> _seed = Values.Integer("--seed", "Picks where the damage falls: 1 unless given.");

    public NoiseOptions(Command command)
    {
        command.Add(_rate);
        command.Add(_burst);
        command.Add(_seed);
    }

    public NoiseSettings Read(ParseResult parsed) =>
        new(parsed.GetValue(_rate) ?? (parsed.GetValue(_burst) is null ? 1e-4 : 0), parsed.GetValue(_burst) ?? 0, parsed.GetValue(_seed) ?? 1);
}
