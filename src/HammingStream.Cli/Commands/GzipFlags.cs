using System.CommandLine;

namespace HammingStream.Cli.Commands;

/// <summary>The flags that stand for a command when none is named. The command that each stands for accepts it.</summary>
internal static class GzipFlags
{
    public static Option<bool> Decompress { get; } = new("--decompress", "-d") { Arity = ArgumentArity.Zero, Hidden = true };

    public static Option<bool> Test { get; } = new("--test", "-t") { Arity = ArgumentArity.Zero, Hidden = true };
}
