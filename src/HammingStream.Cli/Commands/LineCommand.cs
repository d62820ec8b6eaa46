using System.CommandLine;
using HammingStream.Cli.Files;
using HammingStream.Cli.Linking;
using HammingStream.Cli.Reporting;

namespace HammingStream.Cli.Commands;

/// <summary>A command that talks to a far end, with the options that say over which line.</summary>
internal abstract class LineCommand : ToolCommand
{
    private const int UsualBaudRate = 115_200;

    // A timer holds no more than 49 days.
    private const int LongestTimeoutSeconds = 1_000_000;

    private readonly Option<string> _port = new("--port")
    {
        Description = "The serial port, such as /dev/ttyUSB0 or COM3.",
        HelpName = "port",
    };

    private readonly Option<int?> _baud =
        Values.Ordinal("--baud", $"The line's speed. A port is set to it, by default to {UsualBaudRate}.");

    private readonly Option<int?> _timeout =
        Values.Ordinal("--timeout", "How long to wait for the far end. The default is 30.");

    private readonly Option<HammingLinkMode?> _mode = Values.Choice<HammingLinkMode?>(
        "--mode",
        "On a half-duplex line, such as RS-485, make one end primary and the other secondary.",
        ("full-duplex", HammingLinkMode.FullDuplex),
        ("primary", HammingLinkMode.Primary),
        ("secondary", HammingLinkMode.Secondary));

    private readonly Option<string?> _dtr = ControlLine("--dtr", "DTR");
    private readonly Option<string?> _rts = ControlLine("--rts", "RTS");

    protected LineCommand(string name, string description, params string[] examples)
        : base(name, description, examples)
    {
        VerboseOption.Description = "Show the summary even when the data goes to standard output.";
        _timeout.HelpName = "seconds";
        Add(_port);
        Add(_baud);
        Add(_timeout);
        Add(_mode);
        Add(_dtr);
        Add(_rts);
    }

    protected Option TimeoutOption => _timeout;

    protected sealed override ExitStatus Run(ParseResult parsed, string[] paths)
    {
        LineSettings line = ReadSettings(parsed);
        try
        {
            Run(parsed, paths, line);
            return ExitStatus.Success;
        }
        catch (Exception exception) when (FileException.IsExpected(exception))
        {
            // The line and the output name themselves in their failures, so any other is the input's.
            Terminal.Error(FileException.From(Input.NameOf(paths[0]), exception).Message);
            return ExitStatus.Failure;
        }
    }

    protected abstract void Run(ParseResult parsed, string[] paths, LineSettings line);

    /// <summary>Whether to keep the progress bar and the summary to oneself.</summary>
    protected bool IsQuietOn(LineSettings line) => Quiet || (line.Port is null && StandardLine.CarriesErrors);

    // The parser would take only "true" and "false" for a value of type bool.
    private static Option<string?> ControlLine(string name, string signal) =>
        Values.Choice<string>(name, $"The port's {signal} line. The default is on.", ("on", "on"), ("off", "off"));

    private LineSettings ReadSettings(ParseResult parsed)
    {
        string? port = parsed.GetValue(_port);
        if (string.IsNullOrWhiteSpace(port) && port is not null)
        {
            throw new UsageException("--port takes the name of a serial port.");
        }

        string? dtr = parsed.GetValue(_dtr);
        string? rts = parsed.GetValue(_rts);
        if (port is null && (dtr ?? rts) is not null)
        {
            throw new UsageException("--dtr and --rts need a serial port, named with --port.");
        }

        int? seconds = parsed.GetValue(_timeout);
        if (seconds > LongestTimeoutSeconds)
        {
            throw new UsageException($"--timeout takes at most {LongestTimeoutSeconds} seconds.");
        }

        int? baudRate = parsed.GetValue(_baud) ?? (port is null ? null : UsualBaudRate);
        TimeSpan? timeout = seconds is null ? null : TimeSpan.FromSeconds(seconds.Value);
        return new LineSettings(port, baudRate, timeout, parsed.GetValue(_mode) ?? HammingLinkMode.FullDuplex)
        {
            Dtr = dtr != "off",
            Rts = rts != "off",
        };
    }
}
