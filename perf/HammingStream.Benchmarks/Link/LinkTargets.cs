using HammingStream.Link.Protocol;
using HammingStream.LinkSimulation;

namespace HammingStream.Benchmarks;

/// <summary>The link's goodput and delay on each simulated line, beside the targets.</summary>
internal static class LinkTargets
{
    public const int MessageLength = 1024;

    // Each figure is from this many bytes of the line, which is a minute at 115,200 baud.
    private const int LineBytes = 691_200;
    private const int Seeds = 3;

    public static readonly string[] Lines = ["clean", "1e-4", "1e-3", "3e-3", "1e-2", "2e-2", "slips", "bursts", "UART", "UART 3e-3"];

    public static void Run()
    {
        Console.WriteLine($"| percent of the line | {string.Join(" | ", Lines)} |");
        Console.WriteLine("| target | 97 | 94 | 89 | 83 | 66 | 46 | 81 | 92 | 76 | 61 |");
        PrintRow("full duplex", line => Goodput(line, AsGiven));
        PrintRow("radio", line => Goodput(line.AsRadio(), AsGiven));
        PrintRow("no `BaudRate`", line => Goodput(line, WithNoBaudRate));
        Console.WriteLine("| target for half duplex | 90 | | 70 | | 47 | | | | | |");
        PrintRow("half duplex", line => Goodput(line.AsHalfDuplex(), AsGiven));
        PrintRow("half duplex, no `BaudRate`", line => Goodput(line.AsHalfDuplex(), WithNoBaudRate));
        PrintRow("Hamming codes only", line => Goodput(line, WithLadderOnly));
        PrintRow("Hamming codes only, half duplex", line => Goodput(line.AsHalfDuplex(), WithLadderOnly));
        PrintRow("to a peer with a window of 256 bytes", line => Goodput(line, ToSmallPeer, messageLength: 32));
        PrintRow("ms in which 99% of 32-byte messages arrive (target: 12 up to 1e-3)", Delay);
        PrintRow("percent of a core that decoding takes at 3 Mbaud", LinkDecodingCost.PercentOfCore);
    }

    public static void PrintRow(string name, Func<LineModel, double> measure) =>
        Console.WriteLine($"| {name} | {string.Join(" | ", Lines.Select(line => $"{measure(LineModel.Named(line)):F1}"))} |");

    public static double Goodput(LineModel line, Func<int, HammingLinkOptions, LinkSettings> settle, int messageLength = MessageLength) =>
        Enumerable.Range(1, Seeds).Average(
            seed => new SimulatedLink(line, seed, settle).MeasureGoodput(messageLength, LineBytes * line.ByteTime));

    public static LinkSettings AsGiven(int side, HammingLinkOptions options) => new(options);

    public static LinkSettings WithLadderOnly(int side, HammingLinkOptions options) => new(options) { HasReedSolomon = false };

    private static LinkSettings WithNoBaudRate(int side, HammingLinkOptions options) => new(options with { BaudRate = null });

    private static LinkSettings ToSmallPeer(int side, HammingLinkOptions options) =>
        side == 0 ? new(options) : new(options) { Window = 256, PacketLimit = 128, HasReedSolomon = false };

    private static double Delay(LineModel line)
    {
        const int count = 3000;
        var link = new SimulatedLink(line) { Tick = 0.0001 };
        link.Connect();
        link.A.Messages = Messages.OfLength(32);
        while (link.A.MessagesToSend < count)
        {
            link.A.MessagesToSend++;
            link.Run(0.1);
        }

        link.Deliver(seconds: 30);
        link.Check();
        double[] delays = [.. link.B.ReceiveTimes.Zip(link.A.SendTimes, (received, sent) => received - sent).Order()];
        return 1000 * delays[count * 99 / 100];
    }
}
