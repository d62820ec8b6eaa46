using System.CommandLine;
using HammingStream.Cli.Files;
using HammingStream.Cli.Reporting;

namespace HammingStream.Cli.Commands;

internal sealed class VerifyCommand : FileCommand
{
    private readonly Option<bool> _json = new("--json") { Description = "Print one JSON object per file, each on a line.", Arity = ArgumentArity.Zero };
    private readonly FormatOptions _formats;
    private HammingOptions _options = HammingOptions.Framed;
    private bool _asJson;

    public VerifyCommand()
        : base(
            "verify",
            "Report the bits corrected and the ranges lost in each FILE. Writes nothing.",
            manyFiles: true,
            "hamming verify *.ham",
            "hamming verify --json photos.tar.ham")
    {
        _formats = new FormatOptions(this);
        Add(_json);
    }

    protected override void Configure(ParseResult parsed, string[] paths) =>
        (_options, _asJson) = (_formats.Read(parsed) with { OnDamage = HammingDamageHandling.Skip }, parsed.GetValue(_json));

    protected override ExitStatus Process(Input input)
    {
        Verification result = Verify(input);
        if (_asJson)
        {
            Terminal.Result(result.ToJson(input.Path).ToJsonString());
        }
        else if (!Quiet || result.Status == ExitStatus.BadData)
        {
            foreach (string line in result.ToLines(input.Name))
            {
                Terminal.Result(line);
            }
        }

        return result.Status;
    }

    protected override void ReportFailure(string path, FileException failure)
    {
        base.ReportFailure(path, failure);
        if (_asJson)
        {
            Terminal.Result(Verification.ToJson(path, failure).ToJsonString());
        }
    }

    private Verification Verify(Input input)
    {
        using ProgressBar? progress = ProgressBar.Start(input, output: null, Quiet);
        using var decoder = new HammingDecodingStream(input.Stream, _options, leaveOpen: true);
        var losses = new LossList(decoder);
        var unreadable = new UnreadableList(decoder);
        var map = new DamageMap();
        decoder.BitCorrected += (_, correction) => map.MarkCorrected(correction.DecodedByteOffset);
        decoder.DamageDetected += (_, damage) => map.MarkLost(damage.DecodedByteOffset, damage.Length ?? 0);

        long length = Decoding.Run(input, _options, decoder, Stream.Null) + losses.Bytes;
        return new Verification(length, new Findings(decoder), losses, unreadable, map.Draw(length));
    }
}
