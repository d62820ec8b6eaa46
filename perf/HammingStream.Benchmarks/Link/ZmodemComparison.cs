using System.Diagnostics;
using HammingStream.LinkSimulation;

namespace HammingStream.Benchmarks;

/// <summary>Moves a file with the tool and with lrzsz, all at once, each over a cable of its own.</summary>
internal static class ZmodemComparison
{
    private const int BaudRate = 1_000_000;
    private const string FileName = "data";

    // The long file keeps start-up from deciding the clean line.
    private const int LongFile = 2_000_000;
    private const int ShortFile = 400_000;

    // The tool says nothing for a second and a half after it opens a port, unless it hears a byte.
    private static readonly TimeSpan HeadStart = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan LongFileLimit = TimeSpan.FromSeconds(25);
    private static readonly TimeSpan ShortFileLimit = TimeSpan.FromSeconds(15);

    // The defaults, the longest blocks, and two that suit noise: a small window, and short confirmed blocks.
    private static readonly string[] ZmodemSettings = ["", "--start-8k", "-w 1024", "-L 256 -l 256"];

    /// <param name="tools">The paths of the builds of the tool to measure.</param>
    public static async Task RunAsync(string[] tools)
    {
        if (!IsOnPath("sz") || !IsOnPath("rz"))
        {
            throw new FileNotFoundException("The comparison needs sz and rz (Debian: lrzsz).");
        }

        // rz gets its shortest timeout, one second, and a small write buffer, so that its file shows how far it got.
        // sz keeps its long timeout, because with a short one it soon gives up on a noisy line.
        string port = $"--port $line --baud {BaudRate}";
        Contender[] contenders =
        [
            .. tools.Select(Path.GetFullPath).Select(tool => new Contender(
                Path.GetFileName(tool),
                $"'{tool}' send -q {FileName} {port}",
                $"'{tool}' receive -q -o {FileName} {port}")),
            .. ZmodemSettings.Select(setting => new Contender(
                $"sz {setting}".TrimEnd(),
                $"sz -q -b {setting} {FileName} < $line > $line",
                "rz -q -b -t 10 -B 4096 < $line > $line")),
        ];

        Console.WriteLine($"| line | bytes | {string.Join(" | ", contenders.Select(each => each.Name))} |");
        Console.WriteLine($"|---|---|{string.Concat(contenders.Select(_ => "---|"))}");
        (string Line, int Length)[] rows =
        [
            ("clean", 1), ("clean", LongFile),
            ("1e-4", ShortFile), ("1e-3", ShortFile), ("1e-2", ShortFile), ("slips", ShortFile),
        ];
        foreach ((string line, int length) in rows)
        {
            byte[] data = new byte[length];
            new Random(1).NextBytes(data);
            LineModel model = LineModel.Named(line) with { BaudRate = BaudRate };
            string[] cells = await Task.WhenAll(contenders.Select(each => MeasureAsync(each, model, data)));
            Console.WriteLine($"| {line} | {length:N0} | {string.Join(" | ", cells)} |");
        }
    }

    private static bool IsOnPath(string program) => (Environment.GetEnvironmentVariable("PATH") ?? "")
        .Split(Path.PathSeparator)
        .Any(folder => File.Exists(Path.Combine(folder, program)));

    /// <summary>Times the sender from its start to its exit, with the receiver already waiting.</summary>
    private static async Task<string> MeasureAsync(Contender contender, LineModel model, byte[] data)
    {
        DirectoryInfo source = Directory.CreateTempSubdirectory();
        DirectoryInfo target = Directory.CreateTempSubdirectory();
        await File.WriteAllBytesAsync(Path.Join(source.FullName, FileName), data);
        using var cable = new PacedCable(model);
        using Process receiver = Start(contender.Receiver, cable.Far, target);
        await Task.Delay(HeadStart);

        var clock = Stopwatch.StartNew();
        using Process sender = Start(contender.Sender, cable.Near, source);
        bool hasEnded = await EndsWithinAsync(sender, data.Length == LongFile ? LongFileLimit : ShortFileLimit);
        double seconds = clock.Elapsed.TotalSeconds;
        await EndsWithinAsync(receiver, hasEnded ? HeadStart : TimeSpan.Zero);

        // What rz has written so far counts for it, although the transfer has not succeeded.
        string path = Path.Join(target.FullName, FileName);
        byte[] arrived = File.Exists(path) ? await File.ReadAllBytesAsync(path) : [];
        source.Delete(recursive: true);
        target.Delete(recursive: true);

        double share = arrived.Length * model.ByteTime / seconds;
        return !data.AsSpan().StartsWith(arrived) ? "wrong data"
            : !hasEnded ? $"unfinished, {share:P1}"
            : arrived.Length < data.Length ? $"gave up after {seconds:F1} s"
            : $"{seconds:F2} s, {share:P1}";
    }

    private static Process Start(string command, string line, DirectoryInfo folder) =>
        Process.Start(new ProcessStartInfo("sh", ["-c", $"line={line}; exec {command} 2> /dev/null"])
        {
            WorkingDirectory = folder.FullName,
        })!;

    /// <summary>Kills the process if it does not.</summary>
    private static async Task<bool> EndsWithinAsync(Process process, TimeSpan limit)
    {
        Task exit = process.WaitForExitAsync();
        bool hasEnded = await Task.WhenAny(exit, Task.Delay(limit)) == exit;
        process.Kill();
        await exit;
        return hasEnded;
    }

    /// <summary>The shell commands of the two ends, in which $line is the terminal.</summary>
    private sealed record Contender(string Name, string Sender, string Receiver);
}
