using System.CommandLine;
using HammingStream.Cli.Files;
using HammingStream.Cli.Reporting;

namespace HammingStream.Cli.Commands;

internal sealed class DecodeCommand : FileCommand
{
    private readonly Option<bool> _salvage = new("--salvage")
    {
        Description = "Keep going past damage, with best guesses or zeros in its place, and list the ranges lost.",
        Arity = ArgumentArity.Zero,
    };

    private readonly OutputOptions _outputs;
    private readonly FormatOptions _formats;
    private HammingOptions _options = HammingOptions.Framed;

    public DecodeCommand()
        : base(
            "decode",
            "Correct each FILE.ham and write it as FILE, keeping the input.",
            manyFiles: true,
            "hamming decode photos.tar.ham",
            "hamming decode --salvage -o rescued.tar photos.tar.ham",
            "tail -f log | hamming encode | hamming decode")
    {
        (_outputs, _formats) = (new OutputOptions(this), new FormatOptions(this));
        Add(_salvage);
    }

    protected override void Configure(ParseResult parsed, string[] paths)
    {
        _outputs.Configure(parsed, paths);
        _options = _formats.Read(parsed, _salvage) with { OnDamage = parsed.GetValue(_salvage) ? HammingDamageHandling.Salvage : HammingDamageHandling.Throw };
    }

    protected override ExitStatus Process(Input input)
    {
        using Output output = _outputs.Open(input, WithoutSuffix, binary: false);
        using var decoder = new HammingDecodingStream(input.Stream, _options, leaveOpen: true);
        var losses = new LossList(decoder);
        using (ProgressBar.Start(input, output, Quiet))
        {
            Decoding.Run(input, _options, decoder, output);
            output.Commit();
        }

        foreach (string loss in losses.Describe())
        {
            Terminal.Error($"{input.Name}: {loss}");
        }

        var findings = new Findings(decoder);
        Summarize(input, output, findings.IsClean ? null : findings.ToString());
        return losses.IsEmpty ? ExitStatus.Success : ExitStatus.BadData;
    }

    private static string WithoutSuffix(string path) =>
        path.EndsWith(FormatOptions.Suffix, StringComparison.OrdinalIgnoreCase) && Path.GetFileName(path).Length > FormatOptions.Suffix.Length
            ? (path == "-" + path[^FormatOptions.Suffix.Length..] ? "./" : "") + path[..^FormatOptions.Suffix.Length]
            : throw new FileException(path, $"The name does not end in {FormatOptions.Suffix}. Name the output with -o, or use -c.");
}
