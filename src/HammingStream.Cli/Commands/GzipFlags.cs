using System.CommandLine;

namespace HammingStream.Cli.Commands;

/// <summary>Flags that people bring from gzip. The first two stand for a command when none is named.</summary>
internal static class GzipFlags
{
    public static Option<bool> Decompress { get; } = new("--decompress", "-d") { Arity = ArgumentArity.Zero, Hidden = true };

    public static Option<bool> Test { get; } = new("--test", "-t") { Arity = ArgumentArity.Zero, Hidden = true };

    public static Option<bool> Keep { get; } = Values.Flag("--keep", "Keep each input, which is the default.", "-k");
}
