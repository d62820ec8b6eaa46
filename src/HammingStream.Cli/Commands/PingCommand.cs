using System.CommandLine;
using HammingStream.Cli.Linking;
using HammingStream.Cli.Reporting;

namespace HammingStream.Cli.Commands;

internal sealed class PingCommand : LineCommand
{
    private const int UsualSeconds = 5;

    private readonly Option<int?> _seconds =
        Values.Ordinal("--seconds", $"How long to test, once connected. The default is {UsualSeconds}.");

    private readonly Option<bool> _json = Values.Flag("--json", "Print only the summary, as a JSON object.");

    public PingCommand()
        : base(
            "ping",
            "Test the line to any end of a link, without sending it a message.",
            "hamming ping --port /dev/ttyUSB0",
            "hamming ping --port COM3 --baud 9600 --seconds 60 --json")
    {
        Arguments[0].Hidden = true;
        VerboseOption.Hidden = true;
        Add(_seconds);
        Add(_json);
    }

    protected override void Run(ParseResult parsed, string[] paths, LineSettings line)
    {
        if (line.Port is null || OperandsOf(parsed).Length > 0)
        {
            throw new UsageException("ping takes a serial port, named with --port, and no file.");
        }

        bool asJson = parsed.GetValue(_json);
        var ping = new Ping(line, parsed.GetValue(_seconds) ?? UsualSeconds, showsProgress: !asJson && !Quiet);
        string? error = null;
        try
        {
            LinkRunner.Run(line, ping.LinkOptions, ping.RunAsync);
        }
        catch (FileException failure)
        {
            error = failure.Problem;
            throw;
        }
        finally
        {
            if (asJson)
            {
                Terminal.Result(ping.ToJson(error).ToJsonString());
            }
            else if (!Quiet)
            {
                ping.PrintSummary();
            }
        }
    }
}
