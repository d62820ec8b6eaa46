using System.CommandLine;
using HammingStream.Cli.Files;
using HammingStream.Cli.Reporting;

namespace HammingStream.Cli.Commands;

internal sealed class VerifyCommand : FileCommand
{
    private readonly Option<bool> _json = Values.Flag("--json", "Print one JSON object per file, each on a line.");
    private readonly FormatOptions _formats;
    private HammingOptions _options = HammingOptions.Framed;
    private bool _asJson;

    public VerifyCommand()
        : base(
            "verify",
            "Report the bits corrected and the ranges lost in each FILE. Writes nothing.",
            manyFiles: true,
            "hamming verify *.ham",
            "hamming verify -r /media/backup",
            "hamming verify --json photos.tar.ham")
    {
        _formats = new FormatOptions(this, encodes: false);
        Add(_json);
        Add(GzipFlags.Test);
        Add(GzipFlags.Decompress);
    }

    protected override void Configure(ParseResult parsed, string[] paths)
    {
        _options = _formats.ReadForDecoding(parsed, HammingDamageHandling.Skip);
        _asJson = parsed.GetValue(_json);
    }

    protected override FileOutcome Process(Input input)
    {
        Verification result = Verify(input);
        if (_asJson)
        {
            Terminal.Result(result.ToJson(input.Path).ToJsonString());
        }
        else if (IsWorthTelling(result.Status))
        {
            foreach (string line in result.ToLines(input.Name))
            {
                Terminal.Result(line);
            }
        }

        return new FileOutcome(result.Status, result.Verdict);
    }

    // With --json, standard output holds nothing but the objects.
    protected override void ReportSummary(string summary)
    {
        Action<string> report = _asJson ? Terminal.Note : Terminal.Result;
        report(summary);
    }

    protected override void ReportFailure(string path, FileException failure)
    {
        base.ReportFailure(path, failure);
        if (_asJson)
        {
            Terminal.Result(Verification.ToJson(path, failure).ToJsonString());
        }
    }

    private bool IsWorthTelling(ExitStatus status) => status switch
    {
        ExitStatus.Success => !Quiet && !TellsOnlyNews,
        ExitStatus.Correctable => !Quiet,
        _ => true,
    };

    private Verification Verify(Input input)
    {
        using ProgressBar? progress = ProgressBar.Start(input, output: null, Quiet);
        using var decoder = new HammingDecodingStream(input.Stream, _options, leaveOpen: true);
        return Verification.Of(decoder, _options.Format, decode: () =>
        {
            long length = Decoding.Run(input, _options, decoder, Stream.Null);
            Decoding.RefuseIfDoubtful(_options, decoder, length);
            return length;
        });
    }
}
