using System.CommandLine;
using HammingStream.Cli.Files;
using HammingStream.Cli.Platform;
using HammingStream.Cli.Reporting;

namespace HammingStream.Cli.Commands;

/// <summary>The --rm and -k options, and the rules for when an input may go.</summary>
internal sealed class RemovalOptions
{
    private readonly Option<bool> _remove = Values.Flag("--rm", "Remove each input once its output file is safely on the disk.");

    public RemovalOptions(Command command) => command.Add(_remove);

    /// <summary>Whether inputs are to be removed, so that each output must be synced first.</summary>
    public bool IsWanted { get; private set; }

    public void Configure(ParseResult parsed) => IsWanted = parsed.GetValue(_remove) && !parsed.GetValue(GzipFlags.Keep);

    /// <summary>Removes the input if that is wanted and safe. The output must have been committed.</summary>
    public void Apply(Input input, Output output, bool isSalvage = false, bool isWhole = true)
    {
        if (!IsWanted || input.IsStandard)
        {
            return;
        }

        if (ReasonToKeep(input, output, isSalvage, isWhole) is { } reason)
        {
            Terminal.Warning($"{input.Name}: Not removed, because {reason}.");
            return;
        }

        string path = Paths.ResolveFolder(input.Path);
        string? link = DescribeLink(path, input);
        input.Dispose();
        File.Delete(path);
        if (link is not null)
        {
            Terminal.Warning($"{input.Name}: Removed {link}. {output.Name} holds the data, but will not bring the link back.");
        }
    }

    /// <summary>Returns null if the path is its file's only name.</summary>
    private static string? DescribeLink(string path, Input input)
    {
        if (new FileInfo(path).LinkTarget is { } target)
        {
            return $"a symbolic link to {target}";
        }

        return input.Status is { LinkCount: > 1 and var count } ? $"one of {count} hard links" : null;
    }

    private static string? ReasonToKeep(Input input, Output output, bool isSalvage, bool isWhole)
    {
        if (isSalvage)
        {
            return "--salvage always keeps its input";
        }

        if (!isWhole)
        {
            return "some of its data is lost";
        }

        if (input.RegularFile is null)
        {
            return "it is not a regular file";
        }

        if (!output.IsStaged)
        {
            return "nothing shows that the output was stored";
        }

        return FileStatus.Of(input.Path) == input.Status ? null : "it has changed since it was opened";
    }
}
