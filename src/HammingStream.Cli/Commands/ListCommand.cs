using System.CommandLine;
using HammingStream.Cli.Files;
using HammingStream.Cli.Platform;
using HammingStream.Cli.Reporting;

namespace HammingStream.Cli.Commands;

internal sealed class ListCommand : FileCommand
{
    private readonly Option<bool> _json = Values.Flag("--json", "Print one JSON object per stream, each on a line.");
    private bool _asJson;

    public ListCommand()
        : base(
            "list",
            "Give a line for each framed or archive stream in each FILE, which may be a disk image.",
            manyFiles: true,
            "hamming list card.img",
            "hamming list -r /media/backup | grep ': framed,'") => Add(_json);

    protected override void Configure(ParseResult parsed, string[] paths) => _asJson = parsed.GetValue(_json);

    protected override FileOutcome Process(Input input)
    {
        HammingCatalog catalog = Read(input);
        IReadOnlyList<HammingCatalogEntry> streams = catalog.Streams;
        if (streams.Count == 0)
        {
            throw new FileException(input.Name, StreamLine.NoFrames, ExitStatus.BadData);
        }

        foreach (HammingCatalogEntry stream in streams)
        {
            string line = _asJson
                ? StreamLine.ToJson(input.Path, stream).ToJsonString()
                : $"{input.Name}: {StreamLine.Describe(stream)}";
            Terminal.Result(line);
        }

        if (catalog.RemnantByteOffset is { } offset)
        {
            Terminal.Warning($"{input.Name}: There is {StreamLine.DescribeRemnant(offset)}.");
        }

        bool isComplete = streams.All(stream => stream.IsComplete) && catalog.RemnantByteOffset is null;
        return new FileOutcome(ExitStatus.Success, isComplete ? "complete" : "incomplete");
    }

    protected override void ReportFailure(string path, FileException failure)
    {
        base.ReportFailure(path, failure);
        if (_asJson)
        {
            Terminal.Result(Verification.ToJson(path, failure).ToJsonString());
        }
    }

    private HammingCatalog Read(Input input)
    {
        bool canSeek = input.Stream.CanSeek && input.Status?.Kind != FileKind.Stream;
        using FileStream? copy = canSeek ? null : Spool.Of(input.Stream);
        using ProgressBar? progress = ProgressBar.Start(input, output: null, Quiet);
        return HammingCatalog.Read([copy ?? input.Stream]);
    }
}
