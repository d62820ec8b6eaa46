using System.CommandLine;
using HammingStream.Cli.Files;
using HammingStream.Cli.Linking;
using HammingStream.Cli.Reporting;

namespace HammingStream.Cli.Commands;

internal sealed class SendCommand() : LineCommand(
    "send",
    "Send FILE over a noisy line to 'hamming receive'. With no --port, the line is standard input and output.",
    "hamming send firmware.bin --port /dev/ttyUSB0 --baud 921600",
    "tar -c logs | hamming send --port /dev/ttyUSB0",
    "hamming send notes.txt < /dev/ttyS0 > /dev/ttyS0")
{
    protected override void Run(ParseResult parsed, string[] paths, LineSettings line)
    {
        if (paths.Length > 1)
        {
            throw new UsageException("send takes one file. Pack several with tar.");
        }

        if (paths[0] == Input.Standard && line.Port is null)
        {
            throw new UsageException("Standard input is the line, so name the file to send, or a port with --port.");
        }

        if (paths[0] != Input.Standard && Directory.Exists(paths[0]))
        {
            throw new FileException(paths[0], "Is a directory. Pack it with tar, and send that.");
        }

        using var input = new Input(paths[0]);
        bool isQuiet = IsQuietOn(line);
        var sender = new FileSender(input, line, ProgressBar.IsWanted(output: null, isLive: true, isQuiet));
        HammingLinkStatistics figures = LinkRunner.Run(line, line.LinkOptions, sender.RunAsync);
        if (!isQuiet)
        {
            string repeats = Terminal.Count(figures.PacketsRepeated, "packet");
            string bytes = Terminal.Count(sender.BytesSent, "byte");
            Terminal.Note($"{input.Name}: the receiver stored {bytes}, {repeats} repeated");
        }
    }
}
