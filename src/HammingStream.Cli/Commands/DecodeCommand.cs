using System.CommandLine;
using HammingStream.Cli.Files;
using HammingStream.Cli.Platform;
using HammingStream.Cli.Reporting;

namespace HammingStream.Cli.Commands;

internal sealed class DecodeCommand : FileCommand
{
    private readonly Option<bool> _salvage = Values.Flag(
        "--salvage", "Keep going past damage, with best guesses or zeros in its place, and list the ranges lost.");

    private readonly OutputOptions _outputs;
    private readonly RemovalOptions _removal;
    private readonly FormatOptions _formats;
    private HammingOptions _options = HammingOptions.Framed;
    private bool _salvages;
    private bool _isSerial;

    public DecodeCommand()
        : base(
            "decode",
            "Correct each FILE.ham and write it as FILE, keeping the input.",
            manyFiles: true,
            "hamming decode photos.tar.ham",
            "hamming decode --salvage -o rescued.tar photos.tar.ham",
            "tail -f log | hamming encode | hamming decode",
            "hamming decode --format serial < /dev/ttyUSB0")
    {
        _outputs = new OutputOptions(this);
        _removal = new RemovalOptions(this);
        _formats = new FormatOptions(this, encodes: false);
        Add(_salvage);
        Add(GzipFlags.Decompress);
    }

    protected override bool MayHaveNothingToDo => true;

    protected override void Configure(ParseResult parsed, string[] paths)
    {
        _outputs.Configure(parsed, paths);
        _removal.Configure(parsed);
        _isSerial = _formats.IsSerial(parsed);
        _salvages = parsed.GetValue(_salvage);
        _options =
            _formats.ReadForDecoding(parsed, _salvages ? HammingDamageHandling.Salvage : HammingDamageHandling.Throw);
    }

    protected override FileOutcome Process(Input input)
    {
        bool isEndless = input.IsPort || (_isSerial && input.Status?.Kind == FileKind.Stream);
        using Output output = _outputs.Open(input, WithoutSuffix, binary: false, isEndless);
        using var data = new InputWatch(input);
        using var decoder = new HammingDecodingStream(data, _options, leaveOpen: true);
        var losses = new LossList(decoder, _options.Format);
        if (_isSerial)
        {
            // A line may never end, so each loss is told when it is met.
            decoder.DamageDetected += (_, damage) => Terminal.Error($"{input.Name}: {LossList.Describe(damage)}");
        }

        long length;
        using (ProgressBar.Start(input, output, Quiet))
        {
            length = Decoding.Run(input, _options, decoder, output);
            if (!_salvages)
            {
                Decoding.RefuseIfDoubtful(_options, decoder, length);
            }

            output.Commit(durable: _removal.IsWanted);
        }

        List<string> faults = _isSerial ? [] : [.. losses.Describe(), .. losses.Explain(isSalvaged: true)];
        if (Decoding.Doubt(_options, decoder, length) is { } doubt)
        {
            faults.Add(doubt);
        }

        faults.ForEach(fault => Terminal.Error($"{input.Name}: {fault}"));

        var findings = new Findings(decoder);
        Summarize(input, output, findings.IsClean ? null : findings.ToString());
        bool isWhole = losses.IsEmpty && faults.Count == 0;
        _removal.Apply(input, output, _salvages, isWhole);
        return isWhole
            ? new FileOutcome(ExitStatus.Success, "decoded")
            : new FileOutcome(ExitStatus.BadData, "salvaged");
    }

    private static string WithoutSuffix(string path)
    {
        if (!EncodedName.Is(path))
        {
            throw new FileException(
                path, $"The name does not end in {EncodedName.Suffix}. Name the output with -o, or use -c.");
        }

        return EncodedName.ToOriginal(path);
    }
}
