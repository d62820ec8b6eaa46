using System.CommandLine;
using HammingStream.Cli.Files;
using HammingStream.Cli.Reporting;

namespace HammingStream.Cli.Commands;

/// <summary>A command that works on each of its files in turn, goes on after a failure, and returns the worst status.</summary>
internal abstract class FileCommand : ToolCommand
{
    private readonly Option<bool> _recursive =
        Values.Flag("--recursive", "Work on the files in each folder, at any depth, and give one summary.", "-r");

    private readonly bool _manyFiles;
    private bool _isRecursive;

    protected FileCommand(string name, string description, bool manyFiles, params string[] examples)
        : base(name, description, examples)
    {
        _manyFiles = manyFiles;
        if (manyFiles)
        {
            Add(_recursive);
            Add(GzipFlags.Keep);
        }
    }

    /// <summary>Whether only files with something to tell get a line of their own, as is usual when folders are walked.</summary>
    protected bool TellsOnlyNews => _isRecursive && !Verbose;

    /// <summary>
    /// Whether a folder with no file to work on is no failure. That is so for a command whose last run may have
    /// removed its inputs. For any other, success would vouch for files that it never saw.
    /// </summary>
    protected virtual bool MayHaveNothingToDo => false;

    protected sealed override ExitStatus Run(ParseResult parsed, string[] paths)
    {
        if (paths.Length > 1 && !_manyFiles)
        {
            throw new UsageException($"{Name} takes one file at a time.");
        }

        _isRecursive = _manyFiles && parsed.GetValue(_recursive);
        var walk = new FolderWalk(Selects);
        if (_isRecursive)
        {
            Array.ForEach(paths, walk.Add);
            paths = [.. walk.Files];
        }

        Configure(parsed, paths);
        var tally = new Tally();
        foreach (string folder in walk.EmptyFolders)
        {
            var nothing = new FileException(
                folder, $"No files to {Name} were found. Check the path, and that its disk is mounted.");
            if (MayHaveNothingToDo)
            {
                Terminal.Warning(nothing.Message);
            }
            else
            {
                tally.Add(Fail(folder, nothing));
            }
        }

        foreach ((string path, FileException error) in walk.Failures)
        {
            tally.Add(Fail(path, error));
        }

        foreach (string path in paths)
        {
            tally.Add(Attempt(path));
        }

        foreach (FileOutcome outcome in walk.PassedOver.Select(Remark).OfType<FileOutcome>())
        {
            tally.Add(outcome);
        }

        if (_isRecursive && !Quiet)
        {
            ReportSummary(tally.ToString());
        }

        return tally.Worst;
    }

    /// <summary>Reads and checks the options, before any file is touched.</summary>
    /// <exception cref="UsageException">They contradict each other.</exception>
    protected abstract void Configure(ParseResult parsed, string[] paths);

    protected abstract FileOutcome Process(Input input);

    /// <summary>Whether to work on a file that was found in a folder.</summary>
    protected virtual bool Selects(string path) => EncodedName.Is(path);

    /// <summary>May say something of a file that was found and not selected. Returns null if it does not.</summary>
    protected virtual FileOutcome? Remark(string path) => null;

    protected virtual void ReportSummary(string summary) => Terminal.Note(summary);

    protected virtual void ReportFailure(string path, FileException failure) => Terminal.Error(failure.Message);

    /// <summary>Says what was done, except in a filter or a walk that has nothing to tell.</summary>
    protected void Summarize(Input input, Output output, string? news = null)
    {
        bool isRoutine = news is null && !Verbose && (output.IsStandard || _isRecursive);
        if (!Quiet && !isRoutine)
        {
            string wrote = $"{input.Name}: wrote {Terminal.Count(output.BytesWritten, "byte")} to {output.Name}";
            Terminal.Note(news is null ? wrote : $"{wrote}, {news}");
        }
    }

    private FileOutcome Attempt(string path)
    {
        try
        {
            using var input = new Input(path);
            return Process(input);
        }
        catch (Exception exception) when (FileException.IsExpected(exception) && exception is not FileException { EndsRun: true })
        {
            return Fail(path, FileException.From(Input.NameOf(path), exception));
        }
    }

    private FileOutcome Fail(string path, FileException failure)
    {
        ReportFailure(path, failure);
        return new FileOutcome(failure.Status, "failed");
    }
}
