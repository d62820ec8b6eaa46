using System.CommandLine;
using System.CommandLine.Parsing;
using HammingStream.Cli.Files;
using HammingStream.Cli.Platform;
using HammingStream.Cli.Reporting;

namespace HammingStream.Cli.Commands;

/// <summary>A command that works on each of its files in turn, goes on after a failure, and returns the worst status.</summary>
internal abstract class FileCommand : Command
{
    private readonly Argument<string[]> _files = new("FILE") { Description = "The input. None, or -, means standard input. Put -- before a name that starts with a dash." };
    private readonly Option<bool> _quiet = new("--quiet", "-q") { Description = "Show no progress and no summary.", Arity = ArgumentArity.Zero };
    private readonly bool _manyFiles;

    protected FileCommand(string name, string description, bool manyFiles, params string[] examples)
        : base(name, description)
    {
        (_manyFiles, Examples) = (manyFiles, examples);
        Add(_files);
        Add(_quiet);
        SetAction(parsed => (int)Run(parsed));
    }

    public IReadOnlyList<string> Examples { get; }

    protected bool Quiet { get; private set; }

    /// <summary>Reads and checks the options, before any file is touched.</summary>
    /// <exception cref="UsageException">They contradict each other.</exception>
    protected abstract void Configure(ParseResult parsed, string[] paths);

    protected abstract ExitStatus Process(Input input);

    protected virtual void ReportFailure(string path, FileException failure) => Terminal.Error(failure.Message);

    /// <summary>Says what was done, except in a filter that has nothing to tell.</summary>
    protected void Summarize(Input input, Output output, string? news = null)
    {
        if (!Quiet && (news is not null || !output.IsStandard))
        {
            Terminal.Note($"{input.Name}: wrote {Terminal.Count(output.BytesWritten, "byte")} to {output.Name}{(news is null ? "" : ", ")}{news}");
        }
    }

    private ExitStatus Run(ParseResult parsed)
    {
        // The parser takes an option it does not know for a file name.
        if (parsed.Tokens.TakeWhile(token => token.Type != TokenType.DoubleDash).FirstOrDefault(IsUnknownOption) is { } unknown)
        {
            throw new UsageException($"Unknown option '{unknown.Value}'. If it is a file, put -- before it.");
        }

        string[] paths = parsed.GetValue(_files) is { Length: > 0 } named ? [.. named.SelectMany(Wildcards.Expand)] : [Input.Standard];
        Quiet = parsed.GetValue(_quiet);
        Configure(parsed, paths.Length == 1 || _manyFiles ? paths : throw new UsageException($"{Name} takes one file at a time."));
        return paths.Aggregate(ExitStatus.Success, (worst, path) => worst.OrWorse(Attempt(path)));

        bool IsUnknownOption(Token token) =>
            token.Value is ['-', _, ..] && parsed.GetResult(_files)?.Tokens.Any(file => ReferenceEquals(file, token)) == true;
    }

    private ExitStatus Attempt(string path)
    {
        try
        {
            using var input = new Input(path);
            return Process(input);
        }
        catch (Exception exception) when (FileException.IsExpected(exception))
        {
            FileException failure = FileException.From(Input.NameOf(path), exception);
            ReportFailure(path, failure);
            return failure.Status;
        }
    }
}
