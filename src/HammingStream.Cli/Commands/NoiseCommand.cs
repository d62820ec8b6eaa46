using System.CommandLine;
using HammingStream.Cli.Files;
using HammingStream.Cli.Noise;
using HammingStream.Cli.Reporting;

namespace HammingStream.Cli.Commands;

internal sealed class NoiseCommand : FileCommand
{
    private readonly OutputOptions _outputs;
    private readonly NoiseOptions _noise;
    private NoiseSettings _settings;

    public NoiseCommand()
        : base(
            "noise",
            "Copy FILE to standard output with damage, for testing.",
            manyFiles: false,
            "hamming noise --ber 1e-4 photos.tar.ham -o damaged.ham",
            "hamming encode -c notes.txt | hamming noise --burst 100 --seed 7 | hamming verify") =>
        (_outputs, _noise) = (new OutputOptions(this), new NoiseOptions(this));

    protected override void Configure(ParseResult parsed, string[] paths)
    {
        _outputs.Configure(parsed, paths);
        _settings = _noise.Read(parsed);
    }

    protected override FileOutcome Process(Input input)
    {
        using Output output = _outputs.Open(input, _ => Input.Standard, binary: true);
        using var data = new InputWatch(input);
        using var channel = new NoisyStream(data, _settings);
        using (ProgressBar.Start(input, output, Quiet))
        {
            Transfer.Copy(channel, output);
            output.Commit();
        }

        string dropped = _settings.Drop > 0 ? $", {Terminal.Count(channel.DroppedBytes, "byte")} dropped" : "";
        Summarize(input, output, $"{Terminal.Count(channel.FlippedBits, "bit")} flipped{dropped}");
        return new FileOutcome(ExitStatus.Success, "copied");
    }
}
