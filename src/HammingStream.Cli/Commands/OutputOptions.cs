using System.CommandLine;
using HammingStream.Cli.Files;
using HammingStream.Cli.Platform;

namespace HammingStream.Cli.Commands;

/// <summary>The -o, -c and -f options, and the rules that keep an output from destroying anything.</summary>
internal sealed class OutputOptions
{
    private const string OverwriteAdvice = "Use -f to overwrite it, or -o to name another.";

    private readonly Option<string> _output = new("--output", "-o") { Description = "Write to this file.", HelpName = "file" };
    private readonly Option<bool> _stdout = Values.Flag("--stdout", "Write to standard output.", "-c");
    private readonly Option<bool> _force =
        Values.Flag("--force", "Overwrite an existing file, or write binary data to a terminal.", "-f");

    private string[] _paths = [];
    private ILookup<string, FileIdentity>? _inputsByKey;

    public OutputOptions(Command command)
    {
        command.Add(_output);
        command.Add(_stdout);
        command.Add(_force);
    }

    /// <summary>Whether the command makes one result from all its inputs, and not one from each.</summary>
    public bool TakesManyInputs { get; init; }

    /// <summary>What to say if an output that the user did not name is there already.</summary>
    public string AdviceIfDefaultExists { get; init; } = OverwriteAdvice;

    /// <summary>Whether an existing .ham file is replaced even without -f.</summary>
    public bool ReplacesEncodedFiles { get; set; }

    /// <summary>The path that the user chose, with "-" for standard output, or null.</summary>
    public string? Chosen { get; private set; }

    public bool IsForced { get; private set; }

    public void Configure(ParseResult parsed, string[] paths)
    {
        string? named = parsed.GetValue(_output);
        if (named is "" || (named is not null && parsed.GetValue(_stdout)))
        {
            throw new UsageException("Give either -o with a file name, or -c.");
        }

        if (named is not (null or Input.Standard) && paths.Length > 1 && !TakesManyInputs)
        {
            throw new UsageException("-o names one output, so it takes one input. Use -c to join several.");
        }

        Chosen = parsed.GetValue(_stdout) ? Input.Standard : named;
        IsForced = parsed.GetValue(_force);
        _paths = paths;
    }

    /// <param name="input">What the output is made from.</param>
    /// <param name="defaultPath">Gives the output of a named input, if the user chose none.</param>
    /// <param name="binary">Whether the output would garble a terminal.</param>
    /// <param name="isEndless">
    /// Whether only an interrupt will end the input. That would discard a staged file, so the file is written directly.
    /// </param>
    public Output Open(Input input, Func<string, string> defaultPath, bool binary, bool isEndless = false)
    {
        string path = Chosen ?? (input.IsStandard ? Input.Standard : defaultPath(input.Path));
        Paths.RefuseIfUndecoded(path);
        bool isStandard = path == Input.Standard;
        FileStatus? existing = isStandard ? FileStatus.Of(StandardStreams.OutputHandle) : FileStatus.Of(path);
        if (existing is { Kind: FileKind.Regular or FileKind.BlockDevice } && IsInput(existing, input))
        {
            string name = isStandard ? Output.StandardName : path;
            throw new FileException(name, "Is also an input, and will not be overwritten. Name another output with -o.");
        }

        if (!isStandard && !IsLinkToStandardOutput(path, existing))
        {
            return OpenFile(path, existing, input, isEndless);
        }

        if (binary && !IsForced && !Console.IsOutputRedirected)
        {
            throw new FileException(
                input.Name, "Binary output would garble the terminal. Redirect it, name a file with -o, or force it with -f.");
        }

        return Output.Standard();
    }

    // /dev/stdout must not be replaced, even if it leads to a regular file.
    private static bool IsLinkToStandardOutput(string path, FileStatus? existing) =>
        existing is not null
        && existing.Identity.MayBe(FileStatus.Of(StandardStreams.OutputHandle)?.Identity)
        && new FileInfo(path).LinkTarget is not null;

    private string AdviceFor(FileStatus? existing) =>
        Chosen is null && existing?.Kind == FileKind.Regular ? AdviceIfDefaultExists : OverwriteAdvice;

    private bool IsInput(FileStatus file, Input current)
    {
        _inputsByKey ??= _paths
            .Select(path => Input.StatusOf(path)?.Identity)
            .OfType<FileIdentity>()
            .ToLookup(identity => identity.Key);
        return file.Identity.MayBe(current.Status?.Identity) || _inputsByKey[file.Identity.Key].Any(file.Identity.MayBe);
    }

    private Output OpenFile(string path, FileStatus? existing, Input input, bool isEndless) => existing?.Kind switch
    {
        FileKind.Directory => throw new FileException(path, "Is a directory. Name a file with -o."),
        null when Paths.IsBlank(path) => throw new FileException($"'{path}'", "Is not a file name. Name a file with -o."),
        null when Path.EndsInDirectorySeparator(path) => throw new FileException(path, "No such directory. Name a file with -o."),
        FileKind.Stream => Output.Direct(path),
        FileKind.Regular when ReplacesEncodedFiles && EncodedName.Is(path) =>
            Output.Staged(path, input, Replacing.AnyFile),
        _ when !IsForced && (existing is not null || Path.Exists(path)) =>
            throw new FileException(path, $"Already exists. {AdviceFor(existing)}"),
        FileKind.BlockDevice => Output.Direct(path),
        _ when isEndless => Output.Direct(path, IsForced ? FileMode.Create : FileMode.CreateNew),
        _ => Output.Staged(path, input, IsForced ? Replacing.AnyFile : Replacing.Nothing),
    };
}
