using System.CommandLine;
using HammingStream.Cli.Files;
using HammingStream.Cli.Platform;

namespace HammingStream.Cli.Commands;

/// <summary>What every command has: the names of its files, -q and -v, and examples for its help.</summary>
internal abstract class ToolCommand : Command
{
    private readonly Argument<string[]> _files = new("FILE")
    {
        Description = "The input. None, or -, means standard input. Put -- before a name that starts with a dash.",
    };

    private readonly Option<bool> _quiet = Values.Flag("--quiet", "Show no progress and no summary.", "-q");
    private readonly Option<bool> _verbose = Values.Flag("--verbose", "Give every file a line, even in a filter or with -r.", "-v");

    protected ToolCommand(string name, string description, params string[] examples)
        : base(name, description)
    {
        Examples = examples;
        Add(_files);
        Add(_quiet);
        Add(_verbose);
    }

    public IReadOnlyList<string> Examples { get; }

    protected Option VerboseOption => _verbose;

    protected bool Quiet { get; private set; }

    protected bool Verbose { get; private set; }

    /// <summary>The names on the command line.</summary>
    public string[] OperandsOf(ParseResult parsed) => [.. (parsed.GetResult(_files)?.Tokens ?? []).Select(token => token.Value)];

    /// <exception cref="UsageException">The arguments contradict each other.</exception>
    public ExitStatus Run(ParseResult parsed)
    {
        Quiet = parsed.GetValue(_quiet);
        Verbose = parsed.GetValue(_verbose);
        string[] operands = OperandsOf(parsed);
        string[] paths = operands.Length > 0 ? [.. operands.SelectMany(Wildcards.Expand)] : [Input.Standard];
        return Run(parsed, paths);
    }

    /// <param name="parsed">The command line.</param>
    /// <param name="paths">At least one path, with wildcards expanded.</param>
    protected abstract ExitStatus Run(ParseResult parsed, string[] paths);
}
