using System.CommandLine;
using System.CommandLine.Invocation;
using HammingStream.Cli.Files;
using HammingStream.Cli.Platform;
using HammingStream.Cli.Reporting;

namespace HammingStream.Cli.Commands;

/// <summary>Works out which command the arguments mean, and runs it. With none named, the tool acts as gzip does.</summary>
internal sealed class CommandLine(string[] arguments)
{
    private const string Name = "hamming";

    private const string Description =
        "Protects files and pipes against flipped bits, with Hamming(7,4). With no command it encodes, as a filter; "
        + "-d stands for decode, and -t for verify.";

    // A mistyped one of these is refused even if a file has that name. The other commands are too near common names,
    // such as "merged" and "lost".
    private static readonly string[] GuardedCommands = ["encode", "decode", "verify", "repair", "noise", "simulate"];

    // Without response files, a name may start with @.
    private readonly ParserConfiguration _parser = new() { ResponseFileTokenReplacer = null };

    private readonly Command _root = CreateRoot(arguments.FirstOrDefault());

    /// <summary>What to type for help with these arguments.</summary>
    public string HelpCommand => NamesCommand ? $"hamming {arguments[0]} --help" : "hamming --help";

    private bool NamesCommand => arguments.Length > 0 && _root.Subcommands.Any(command => command.Name == arguments[0]);

    /// <exception cref="UsageException">The arguments make no sense.</exception>
    public int Run()
    {
        bool isOnTerminal = arguments.Length == 0 && !(Console.IsInputRedirected && Console.IsOutputRedirected);
        if (isOnTerminal)
        {
            Invoke(Parse(["--help"]), Console.IsOutputRedirected ? Console.Error : Console.Out);
            return (int)ExitStatus.Failure;
        }

        ParseResult parsed = NamesCommand ? Parse(arguments) : ParseWithoutCommand();
        if (parsed.Action is ParseErrorAction)
        {
            throw new UsageException(parsed.Errors[^1].Message);
        }

        if (parsed.CommandResult.Command is not ToolCommand command || parsed.Action is not null)
        {
            return Invoke(parsed, Terminal.Results);
        }

        new OptionWords(command).Check(arguments);
        FileStatus.RequireSupport();
        return (int)command.Run(parsed);
    }

    // Setting up every command takes a tenth of a short run, so one that is run often is set up alone.
    private static Command CreateRoot(string? firstWord) => firstWord switch
    {
        "encode" => new(Name, Description) { new EncodeCommand(), Help.CreateOption() },
        "decode" => new(Name, Description) { new DecodeCommand(), Help.CreateOption() },
        "verify" => new(Name, Description) { new VerifyCommand(), Help.CreateOption() },
        _ => new(Name, Description)
        {
            new EncodeCommand(),
            new DecodeCommand(),
            new VerifyCommand(),
            new RepairCommand(),
            new ListCommand(),
            new MergeCommand(),
            new SendCommand(),
            new ReceiveCommand(),
            new LinkCommand(),
            new PingCommand(),
            new NoiseCommand(),
            new SimulateCommand(),
            Help.CreateOption(),
            new VersionOption("--version", "-V"),
        },
    };

    private static int Invoke(ParseResult parsed, TextWriter output) =>
        parsed.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false, Output = output });

    private ParseResult Parse(string[] words) => _root.Parse(words, _parser);

    private ParseResult ParseWithoutCommand()
    {
        ParseResult asIs = Parse(arguments);
        if (asIs.Action is not (null or ParseErrorAction))
        {
            // It asks for the help or the version.
            return asIs;
        }

        ParseResult asVerify = Parse(["verify", .. arguments]);
        if (asVerify.GetResult(GzipFlags.Test) is { Implicit: false })
        {
            return asVerify;
        }

        ParseResult asDecode = Parse(["decode", .. arguments]);
        if (asDecode.GetResult(GzipFlags.Decompress) is { Implicit: false })
        {
            return asDecode;
        }

        ParseResult asEncode = Parse(["encode", .. arguments]);
        if (asEncode.CommandResult.Command is ToolCommand encode && encode.OperandsOf(asEncode) is [string first, ..])
        {
            new OptionWords(encode).Check(arguments);
            RefuseMistypedCommand(first);
        }

        return asEncode;
    }

    // Taking a mistyped "verify" for a file would encode all the names after it.
    private void RefuseMistypedCommand(string word)
    {
        FileStatus.RequireSupport();
        Paths.RefuseIfUndecoded(word);
        bool exists = word == Input.Standard || Wildcards.Expand(word).Any(path => FileStatus.Of(path) is not null);

        string? meant =
            Spelling.Closest(word, exists ? GuardedCommands : _root.Subcommands.Select(command => command.Name));
        if (meant == word)
        {
            throw new UsageException($"The command '{word}' must come first.");
        }

        if (meant is not null)
        {
            string asFile = exists ? $" For the file, write ./{word}." : "";
            throw new UsageException($"Unknown command '{word}'. Did you mean '{meant}'?{asFile}");
        }

        if (!exists)
        {
            throw new UsageException($"'{word}' is neither a command nor a file.");
        }
    }
}
