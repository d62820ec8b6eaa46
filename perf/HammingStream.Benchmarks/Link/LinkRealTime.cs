using System.Diagnostics;
using System.IO.Pipelines;
using System.IO.Ports;
using HammingStream.LinkSimulation;
using HammingStream.Tests;
using Nerdbank.Streams;

namespace HammingStream.Benchmarks;

/// <summary>Measures <see cref="HammingLink"/> itself, with real threads and timers.</summary>
internal static class LinkRealTime
{
    private static readonly TimeSpan PacedTime = TimeSpan.FromSeconds(20);

    public static async Task RunAsync()
    {
        // The lines of a row run side by side, since each takes little of a processor.
        Console.WriteLine($"| percent of the line, in real time | {string.Join(" | ", LinkTargets.Lines)} |");
        await PrintRowAsync("full duplex", line => line);
        await PrintRowAsync("half duplex", line => line.AsHalfDuplex());
        await PrintRowAsync("radio", line => line.AsRadio());
        await PrintRowAsync("full duplex, a flush that drains", line => line, flushDrains: true);
    }

    public static async Task RunInMemoryAsync()
    {
        // The first run warms the compiler up.
        for (int run = 0; run < 4; run++)
        {
            await PrintMemorySpeedAsync();
        }

        await PrintIdleCostAsync("in memory", MemoryLine(), new(), new());
        await PrintIdleCostAsync(
            "in half duplex", MemoryLine(), new() { Mode = HammingLinkMode.Primary }, new() { Mode = HammingLinkMode.Secondary });
        if (OperatingSystem.IsLinux())
        {
            await PrintIdleCostOnPortsAsync();
        }
    }

    private static async Task PrintRowAsync(string name, Func<LineModel, LineModel> adapt, bool flushDrains = false)
    {
        double[] percents = await Task.WhenAll(
            LinkTargets.Lines.Select(line => PacedGoodputAsync(adapt(LineModel.Named(line)), flushDrains)));
        Console.WriteLine($"| {name} | {string.Join(" | ", percents.Select(percent => $"{percent:F1}"))} |");
    }

    private static async Task<double> PacedGoodputAsync(LineModel line, bool flushDrains)
    {
        (PacedStream left, PacedStream right) = PacedStream.CreatePair(line);
        left.FlushDrains = flushDrains;
        right.FlushDrains = flushDrains;
        HammingLink[] ends = await Task.WhenAll(
            HammingLink.ConnectAsync(left, SimulatedLink.OptionsFor(line, side: 0)),
            HammingLink.ConnectAsync(right, SimulatedLink.OptionsFor(line, side: 1)));

        // A slow line needs longer to carry enough messages.
        TimeSpan time = line.BaudRate < LineModel.Clean.BaudRate ? 4 * PacedTime : PacedTime;
        return 100 * line.ByteTime * await BytesPerSecondAsync(ends[0], ends[1], time);
    }

    private static async Task PrintMemorySpeedAsync()
    {
        TimeSpan time = TimeSpan.FromSeconds(3);
        (Stream left, Stream right) = MemoryLine();
        HammingLink[] ends = await Task.WhenAll(HammingLink.ConnectAsync(left), HammingLink.ConnectAsync(right));
        double link = await BytesPerSecondAsync(ends[0], ends[1], time);

        (left, right) = MemoryLine();
        byte[] received = new byte[LinkTargets.MessageLength];
        double bare = await BytesPerSecondAsync(left.WriteAsync, async token =>
        {
            await right.ReadExactlyAsync(received, token);
            return received;
        }, time);
        Console.WriteLine($"In memory: {link / 1e6:F0} MB/s, which is {link / bare:F2} times the bare pipe's {bare / 1e6:F0} MB/s");
    }

    private static async Task PrintIdleCostOnPortsAsync()
    {
        using PseudoTerminal left = new(), right = new();
        using SerialPort first = new(left.Path), second = new(right.Path);
        first.Open();
        second.Open();
        _ = Task.Factory.StartNew(() => left.Master.CopyTo(right.Master), TaskCreationOptions.LongRunning);
        _ = Task.Factory.StartNew(() => right.Master.CopyTo(left.Master), TaskCreationOptions.LongRunning);
        await PrintIdleCostAsync("on serial ports", (first.BaseStream, second.BaseStream), new(), new());
    }

    private static async Task PrintIdleCostAsync(string name, (Stream, Stream) line, HammingLinkOptions first, HammingLinkOptions second)
    {
        TimeSpan time = TimeSpan.FromSeconds(10);
        (Stream left, Stream right) = line;
        HammingLink[] ends = await Task.WhenAll(HammingLink.ConnectAsync(left, first), HammingLink.ConnectAsync(right, second));
        await Task.Delay(TimeSpan.FromSeconds(2));
        TimeSpan before = Environment.CpuUsage.TotalTime;
        await Task.Delay(time);
        Console.WriteLine($"Idle {name}: both ends take {(Environment.CpuUsage.TotalTime - before) / time:P2} of a core");
        await CloseAsync(ends);
    }

    private static (Stream, Stream) MemoryLine()
    {
        Pipe there = new(), back = new();
        return (
            FullDuplexStream.Splice(back.Reader.AsStream(), there.Writer.AsStream()),
            FullDuplexStream.Splice(there.Reader.AsStream(), back.Writer.AsStream()));
    }

    private static async Task<double> BytesPerSecondAsync(HammingLink sender, HammingLink receiver, TimeSpan time)
    {
        double speed = await BytesPerSecondAsync(sender.SendAsync, receiver.ReceiveAsync, time);
        await CloseAsync(sender, receiver);
        return speed;
    }

    private static async Task<double> BytesPerSecondAsync(
        Func<ReadOnlyMemory<byte>, CancellationToken, ValueTask> send, Func<CancellationToken, ValueTask<byte[]?>> receive, TimeSpan time)
    {
        byte[] message = Messages.OfLength(LinkTargets.MessageLength)[0];
        using var stop = new CancellationTokenSource();
        Task sending = Task.Run(async () =>
        {
            while (true)
            {
                await send(message, stop.Token);
            }
        });

        long bytes = 0;
        var clock = Stopwatch.StartNew();
        for (; clock.Elapsed < time; bytes += message.Length)
        {
            byte[]? received = await receive(CancellationToken.None);
            if (!message.AsSpan().SequenceEqual(received))
            {
                throw new InvalidDataException("A message arrived changed.");
            }
        }

        double speed = bytes / clock.Elapsed.TotalSeconds;
        await stop.CancelAsync();
        await sending.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return speed;
    }

    private static async Task CloseAsync(params HammingLink[] ends)
    {
        foreach (HammingLink end in ends)
        {
            end.Abort();
            await end.DisposeAsync();
        }
    }
}
