using System.CommandLine;
using HammingStream.Cli.Files;
using HammingStream.Cli.Linking;
using HammingStream.Cli.Reporting;

namespace HammingStream.Cli.Commands;

internal sealed class LinkCommand : LineCommand
{
    public LinkCommand()
        : base(
            "link",
            "Join standard input and output to the far end of a noisy line, with nothing lost.",
            "hamming link --port /dev/ttyUSB0",
            "hamming link --port /dev/ttyUSB0 --mode primary < requests > replies") => Arguments[0].Hidden = true;

    protected override void Run(ParseResult parsed, string[] paths, LineSettings line)
    {
        if (line.Port is null || OperandsOf(parsed).Length > 0)
        {
            throw new UsageException("link takes a serial port, named with --port, and no file.");
        }

        using var input = new Input(Input.Standard);
        using Output output = Output.Standard();
        var bridge = new Bridge(input, output);
        LinkRunner.Run(line, line.LinkOptions, bridge.RunAsync);
        if (Verbose && !Quiet)
        {
            string received = Terminal.Count(output.BytesWritten, "byte");
            Terminal.Note($"{line.Name}: sent {Terminal.Count(bridge.BytesSent, "byte")}, received {received}");
        }
    }
}
