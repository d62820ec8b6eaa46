using HammingStream.Cli;
using HammingStream.Cli.Commands;
using HammingStream.Cli.Files;
using HammingStream.Cli.Platform;
using HammingStream.Cli.Reporting;

WarmUp.Start(args);
Signals.SetDispositions();
StandardStreams.BypassConsole();

using Sweeper sweeper = Sweeper.Shared;
var commandLine = new CommandLine(args);
try
{
    return commandLine.Run();
}
catch (UsageException exception)
{
    Terminal.Error($"{exception.Message} See '{commandLine.HelpCommand}'.");
    return (int)ExitStatus.Failure;
}
catch (Exception exception) when (FileException.IsExpected(exception))
{
    // The commands deal with each file's own failures, so this is one of writing text.
    Terminal.Error(FileException.From(Output.StandardName, exception).Message);
    return (int)ExitStatus.Failure;
}
