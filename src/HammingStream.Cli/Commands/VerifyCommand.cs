using System.CommandLine;
using System.Text.Json.Nodes;
using HammingStream.Cli.Files;
using HammingStream.Cli.Platform;
using HammingStream.Cli.Reporting;

namespace HammingStream.Cli.Commands;

internal sealed class VerifyCommand : FileCommand
{
    private readonly Option<bool> _json = Values.Flag("--json", "Print one JSON object per file, each on a line.");

    private readonly Option<bool> _compare = Values.Flag(
        "--compare", "Also compare each FILE.ham with the FILE beside it. With -r, list the files that have no .ham.");

    private readonly FormatOptions _formats;
    private HammingOptions _options = HammingOptions.Framed;
    private bool _asJson;
    private bool _compares;

    public VerifyCommand()
        : base(
            "verify",
            "Report the bits corrected and the ranges lost in each FILE. Writes nothing.",
            manyFiles: true,
            "hamming verify *.ham",
            "hamming verify -r /media/backup",
            "hamming verify --compare -r photos",
            "hamming verify --json photos.tar.ham")
    {
        _formats = new FormatOptions(this, encodes: false);
        Add(_json);
        Add(_compare);
        Add(GzipFlags.Test);
        Add(GzipFlags.Decompress);
    }

    protected override void Configure(ParseResult parsed, string[] paths)
    {
        _options = _formats.ReadForDecoding(parsed, HammingDamageHandling.Skip);
        _asJson = parsed.GetValue(_json);
        _compares = parsed.GetValue(_compare);
    }

    protected override FileOutcome Process(Input input)
    {
        using OriginalFile? original = _compares ? OriginalFile.Beside(input) : null;
        Verification result = Verify(input, original ?? Stream.Null);
        Comparison? comparison =
            original?.Conclude(isDataWhole: result.Losses.IsEmpty || result.Losses.IsOnlyTrailingBytes);
        if (_asJson)
        {
            ReportAsJson(input, result, comparison);
        }
        else
        {
            Report(input, result, comparison);
        }

        // The summary counts each file once, under the worse of its two verdicts.
        return comparison is { IsMismatch: true } && result.Status != ExitStatus.BadData
            ? new FileOutcome(ExitStatus.Correctable, comparison.Word)
            : new FileOutcome(result.Status, result.Verdict);
    }

    protected override FileOutcome? Remark(string path)
    {
        const string Word = "unprotected";
        if (!_compares || !IsUnprotected(path))
        {
            return null;
        }

        if (_asJson)
        {
            Terminal.Result(new JsonObject { ["file"] = path, ["status"] = Word }.ToJsonString());
        }
        else
        {
            Terminal.Result($"{path}: {Word}: it has no {EncodedName.Suffix} file");
        }

        return new FileOutcome(ExitStatus.Success, Word);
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

    /// <summary>Whether it is a file that encode -r would take, and that has no encoded file.</summary>
    private static bool IsUnprotected(string path) =>
        FileStatus.Of(EncodedName.Of(path)) is null
        && FileStatus.Of(path)?.Kind is (FileKind.Regular or null)
        && new FileInfo(path).LinkTarget is null;

    private static void ReportAsJson(Input input, Verification result, Comparison? comparison)
    {
        JsonObject report = result.ToJson(input.Path);
        if (comparison is not null)
        {
            report["original"] = comparison.Word;
        }

        Terminal.Result(report.ToJsonString());
    }

    private void Report(Input input, Verification result, Comparison? comparison)
    {
        foreach (string line in IsWorthTelling(result.Status) ? result.ToLines(input.Name) : [])
        {
            Terminal.Result(line);
        }

        if (comparison?.Line is { } verdict)
        {
            Terminal.Result(verdict);
        }
    }

    private bool IsWorthTelling(ExitStatus status) => status switch
    {
        ExitStatus.Success => !Quiet && !TellsOnlyNews,
        ExitStatus.Correctable => !Quiet,
        _ => true,
    };

    private Verification Verify(Input input, Stream destination)
    {
        using ProgressBar? progress = ProgressBar.Start(input, output: null, Quiet);
        using var decoder = new HammingDecodingStream(input.Stream, _options, leaveOpen: true);
        return Verification.Of(decoder, _options.Format, decode: () =>
        {
            long length = Decoding.Run(input, _options, decoder, destination);
            Decoding.RefuseIfDoubtful(_options, decoder, length);
            return length;
        });
    }
}
