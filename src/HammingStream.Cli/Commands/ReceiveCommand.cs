using System.CommandLine;
using HammingStream.Cli.Files;
using HammingStream.Cli.Linking;
using HammingStream.Cli.Reporting;

namespace HammingStream.Cli.Commands;

internal sealed class ReceiveCommand : LineCommand
{
    private readonly OutputOptions _outputs;

    public ReceiveCommand()
        : base(
            "receive",
            "Wait for 'hamming send', and store its file. With no --port, the line is standard input and output.",
            "hamming receive -o firmware.bin --port /dev/ttyUSB0 --baud 921600",
            "hamming receive -c --port /dev/ttyUSB0 | tar -x",
            "hamming receive -o notes.txt")
    {
        _outputs = new OutputOptions(this);
        Arguments[0].Hidden = true;
        TimeoutOption.Description =
            "How long to wait for the far end. The default is for ever until a file is offered, and then 30.";
    }

    protected override void Run(ParseResult parsed, string[] paths, LineSettings line)
    {
        _outputs.Configure(parsed, paths: []);
        if (_outputs.Chosen is null || OperandsOf(parsed).Length > 0)
        {
            throw new UsageException("Name the one file to write with -o. The sender gives no name.");
        }

        using Input none = Input.None;
        using Output output = _outputs.Open(none, path => path, binary: false);
        if (output.IsStandard && line.Port is null)
        {
            throw new UsageException("Standard output is the line, so name a file with -o, or a port with --port.");
        }

        bool isQuiet = IsQuietOn(line);
        var receiver = new FileReceiver(output, line, ProgressBar.IsWanted(output, isLive: true, isQuiet));
        HammingLinkStatistics figures = LinkRunner.Run(line, receiver.LinkOptions, receiver.RunAsync);
        if (!isQuiet && (!output.IsStandard || Verbose))
        {
            string corrected = Terminal.Count(figures.CorrectedBits, "bit");
            string bytes = Terminal.Count(output.BytesWritten, "byte");
            Terminal.Note($"wrote {bytes} to {output.Name}, {corrected} corrected");
        }
    }
}
