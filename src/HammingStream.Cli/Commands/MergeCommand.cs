using System.CommandLine;
using HammingStream.Cli.Files;
using HammingStream.Cli.Merging;
using HammingStream.Cli.Platform;
using HammingStream.Cli.Reporting;

namespace HammingStream.Cli.Commands;

internal sealed class MergeCommand : ToolCommand
{
    private readonly Option<int?> _stream =
        Values.Ordinal("--stream", "Write this stream, as numbered by list, and leave out the others.");

    private readonly Option<bool> _salvage = Values.Flag(
        "--salvage", "Write what was found even if some data was not, and list the gaps.");

    private readonly OutputOptions _outputs;

    public MergeCommand()
        : base(
            "merge",
            "Rebuild one framed or archive file from damaged copies or pieces of it, in any order.",
            "hamming merge disk1/photos.tar.ham disk2/photos.tar.ham -o photos.tar.ham",
            "hamming merge volumes/* -o photos.tar.ham",
            "hamming merge --salvage volumes/* -o partial.ham",
            "hamming merge --stream 2 -c card.img | hamming decode -o photos.tar")
    {
        _outputs = new OutputOptions(this) { TakesManyInputs = true };
        Add(_stream);
        Add(_salvage);
    }

    protected override ExitStatus Run(ParseResult parsed, string[] paths)
    {
        _outputs.Configure(parsed, paths);
        if (_outputs.Chosen is null && paths is not [Input.Standard])
        {
            throw new UsageException("merge needs an output. Name it with -o, or use -c.");
        }

        using var sources = new SourceSet(paths);
        try
        {
            return Merge(sources, parsed.GetValue(_stream), parsed.GetValue(_salvage));
        }
        catch (Exception exception) when (FileException.IsExpected(exception))
        {
            Source? unreadable = sources.Sources.FirstOrDefault(source => source.ReadError == exception);
            FileException failure = FileException.From(unreadable?.Name ?? sources.Name, exception);
            Terminal.Error(failure.Message);
            return failure.Status;
        }
    }

    private static void WarnOfReadErrors(SourceSet sources)
    {
        foreach (Source source in sources.Sources)
        {
            if (source.ReadError is { } error)
            {
                Terminal.Warning($"{source.Name}: Some of it could not be read. {FileException.From(source.Name, error).Problem}");
            }
        }
    }

    private static void Tell(SourceSet sources, params IEnumerable<string> lines)
    {
        foreach (string line in lines)
        {
            Terminal.Error($"{sources.Name}: {line}");
        }
    }

    /// <summary>Says why there is nothing to write.</summary>
    private static ExitStatus Refuse(
        SourceSet sources, HammingCatalog catalog, int? number, HammingCatalogEntry? chosen)
    {
        WarnOfReadErrors(sources);
        if (catalog.Streams.Count == 0)
        {
            Tell(sources, StreamLine.NoFrames);
            return ExitStatus.BadData;
        }

        if (chosen is not null)
        {
            Tell(sources, [.. MergeReport.Gaps(chosen.Gaps), MergeReport.Incomplete]);
            return ExitStatus.BadData;
        }

        Tell(sources, number is null ? MergeReport.SeveralStreams : $"There is no stream {number}. There are:");
        Tell(sources, MergeReport.Streams(catalog));
        return number is null ? ExitStatus.BadData : ExitStatus.Failure;
    }

    private static void WarnOfOtherStreams(
        SourceSet sources, HammingCatalog catalog, HammingCatalogEntry written, HammingSalvageResult result)
    {
        if (catalog.DefaultStream is null)
        {
            Terminal.Warning($"{sources.Name}: {MergeReport.LeftOut(written)}");
            Tell(sources, MergeReport.Streams(catalog));
        }

        // The start of one file and the end of another pass for one stream, and then no other is listed.
        bool HasDataOnBothSides(HammingGap gap) =>
            gap.DecodedByteOffset > 0 && gap.DecodedByteOffset + gap.Length < written.DataLength;
        if (result.Gaps.Any(HasDataOnBothSides))
        {
            Terminal.Warning($"{sources.Name}: {MergeReport.GuessedJoins}");
        }
    }

    private ExitStatus Merge(SourceSet sources, int? number, bool salvages)
    {
        Input model = sources.Open();
        using Output output = _outputs.Open(model, path => path, binary: true);
        sources.Load();

        using ProgressBar? progress = StartProgress(sources, output);
        HammingCatalog catalog = HammingCatalog.Read(sources.Sources);
        HammingCatalogEntry? chosen = number is null
            ? catalog.DefaultStream
            : catalog.Streams.ElementAtOrDefault(number.Value - 1);
        if (chosen is null || !(chosen.IsComplete || salvages))
        {
            progress?.Stop();
            return Refuse(sources, catalog, number, chosen);
        }

        // A complete stream too can have gaps, if a sector has failed since it was first read.
        HammingSalvageResult result = catalog.Salvage(chosen, output);
        bool keepsOutput = result.Gaps.Count == 0 || salvages;
        if (keepsOutput)
        {
            // Another source may hold another version, whose time would make this one pass for it.
            output.SetModified(sources.SourceAt(chosen.LastPartByteOffset).Modified ?? FileTime.Now);

            // The sources may well be deleted next.
            output.Commit(durable: true, sources.PermissionLimit);
        }

        progress?.Stop();
        WarnOfReadErrors(sources);
        if (keepsOutput)
        {
            WarnOfOtherStreams(sources, catalog, chosen, result);
            Summarize(sources, output, result.Repairs);
        }

        if (result.Gaps.Count == 0)
        {
            return ExitStatus.Success;
        }

        Tell(sources, [.. MergeReport.Gaps(result.Gaps), salvages ? MergeReport.Salvaged : MergeReport.Incomplete]);
        return ExitStatus.BadData;
    }

    /// <summary>Says what was done, except in a filter that has nothing to tell.</summary>
    private void Summarize(SourceSet sources, Output output, HammingRepairResult result)
    {
        // What a merge discards is mostly spare copies of frames, which are no damage.
        Findings findings = new Findings(result) with { StrayBytes = 0 };
        bool isRoutine = output.IsStandard && findings.IsClean && !Verbose;
        if (Quiet || isRoutine)
        {
            return;
        }

        string mended = findings.IsClean ? "" : $", {findings}";
        string unused = result.DiscardedBytes == 0 ? "" : $", {Terminal.Count(result.DiscardedBytes, "byte")} not used";
        Terminal.Note($"{sources.Name}: wrote {Terminal.Count(output.BytesWritten, "byte")} to {output.Name}{mended}{unused}");
    }

    // The sources are read through before anything is written. How much will be written is not known.
    private ProgressBar? StartProgress(SourceSet sources, Output output)
    {
        long total = sources.Sources.Sum(source => source.Length);
        var reading = new ProgressStage(sources.Name, total, () => sources.Sources.Sum(source => source.BytesRead));
        var writing = new ProgressStage(output.Name, Total: null, () => output.BytesWritten);
        return ProgressBar.IsWanted(output, sources.HasPipe, Quiet)
            ? new ProgressBar(() => output.BytesWritten == 0 ? reading : writing)
            : null;
    }
}
