using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace HammingStream.Cli.Commands;

/// <summary>The usual help, followed by examples and the exit statuses.</summary>
internal sealed class Help(SynchronousCommandLineAction usual) : SynchronousCommandLineAction
{
    private const string ExitStatuses = """

        Exit status:
          0  success, corrections included
          1  usage or I/O error, or a transfer or link that failed
          2  input in the wrong format, or unrecoverable damage
          3  verify found damage, and all of it is correctable; or, with --compare, an original is missing or differs
        """;

    public override bool ClearsParseErrors => true;

    // The library's own option loads its description from resources, which takes 5 ms of every run.
    public static Option CreateOption()
    {
        Option option = Values.Flag("--help", "Show help and usage information", "-h");
        option.Recursive = true;
        option.Action = new Help(new HelpAction());
        return option;
    }

    public override int Invoke(ParseResult parseResult)
    {
        int status = usual.Invoke(parseResult);
        Command command = parseResult.CommandResult.Command;
        IEnumerable<string> examples = command is ToolCommand one ? one.Examples : command.Subcommands.Cast<ToolCommand>().Select(each => each.Examples[0]);
        parseResult.InvocationConfiguration.Output.WriteLine($"Examples:\n  {string.Join("\n  ", examples)}\n{ExitStatuses}");
        return status;
    }
}
