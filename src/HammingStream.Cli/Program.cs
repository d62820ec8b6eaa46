using System.CommandLine;
using System.CommandLine.Invocation;
using HammingStream.Cli;
using HammingStream.Cli.Commands;
using HammingStream.Cli.Files;
using HammingStream.Cli.Platform;
using HammingStream.Cli.Reporting;

Unix.SetSignalDispositions();

var root = new Command("hamming", "Protects files and pipes against flipped bits, with Hamming(7,4).")
{
    new EncodeCommand(),
    new DecodeCommand(),
    new VerifyCommand(),
    new RepairCommand(),
    new NoiseCommand(),
    new SimulateCommand(),
    Help.CreateOption(),
    new VersionOption(),
};

// Without response files, a name may start with @.
ParseResult parsed = root.Parse(RawNames.Recover(args), new ParserConfiguration { ResponseFileTokenReplacer = null });
try
{
    return parsed.Action is ParseErrorAction
        ? throw new UsageException(parsed.Errors[^1].Message)
        : parsed.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false });
}
catch (UsageException exception)
{
    Command command = parsed.CommandResult.Command;
    Terminal.Error($"{exception.Message} See 'hamming {(command == root ? "" : command.Name + " ")}--help'.");
    return (int)ExitStatus.Failure;
}
catch (IOException exception)
{
    Terminal.Error(FileException.From(Output.StandardName, exception).Message);
    return (int)ExitStatus.Failure;
}
