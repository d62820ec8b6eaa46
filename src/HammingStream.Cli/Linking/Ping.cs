using System.Diagnostics;
using System.Text.Json.Nodes;
using HammingStream.Cli.Reporting;

namespace HammingStream.Cli.Linking;

/// <summary>Watches a link that sends only probes, and says what they show of the line.</summary>
internal sealed class Ping(LineSettings line, int seconds, bool showsProgress)
{
    private static readonly TimeSpan ProbeInterval = TimeSpan.FromMilliseconds(100);

    private readonly StrayText _strayText = new(showsProgress);
    private HammingLinkStatistics? _figures;

    public HammingLinkOptions LinkOptions => line.LinkOptions with
    {
        KeepAliveInterval = ProbeInterval,
        AcceptsMessages = false,
        StrayBytesCallback = _strayText.Add,
    };

    public async Task RunAsync(HammingLink link)
    {
        HammingLinkStatistics atStart = link.GetStatistics();
        _figures = Since(atStart, atStart);
        var clock = Stopwatch.StartNew();
        for (int second = 1; second <= seconds && !link.Closed.IsCompleted; second++)
        {
            TimeSpan left = TimeSpan.FromSeconds(Math.Max(second - clock.Elapsed.TotalSeconds, 0));
            await Task.WhenAny(link.Closed, Task.Delay(left));
            _figures = Since(atStart, link.GetStatistics());
            if (showsProgress && !link.Closed.IsCompleted)
            {
                Terminal.Result($"{second} s: {LinkFigures.OfLine(_figures)}");
            }
        }

        if (link.Closed.IsCompleted)
        {
            await link.Closed;
        }
        else if (_figures.IsSilent)
        {
            throw new FileException(line.Name, "The far end has stopped answering.");
        }
    }

    public void PrintSummary()
    {
        _strayText.EndLine();
        if (_figures is not null)
        {
            Terminal.Result($"{line.Name}: {LinkFigures.OfLine(_figures)}");
        }
    }

    /// <summary>Every key is always there. What was not measured is null.</summary>
    public JsonObject ToJson(string? error)
    {
        HammingLinkStatistics? figures = _figures;
        return new JsonObject
        {
            ["port"] = line.Name,
            ["connected"] = figures is not null,
            ["roundTripMs"] = figures?.RoundTripTime.Ticks > 0 ? figures.RoundTripTime.TotalMilliseconds : null,
            ["bitErrorRate"] = figures?.BitErrorRate,
            ["packetsSent"] = figures?.PacketsSent,
            ["packetsReceived"] = figures?.PacketsReceived,
            ["damagedPackets"] = figures?.DamagedPackets,
            ["correctedBits"] = figures?.CorrectedBits,
            ["sendingCode"] = figures?.SendingCode.ToString(),
            ["receivingCode"] = figures?.ReceivingCode.ToString(),
            ["strayBytes"] = _strayText.ByteCount,
            ["strayText"] = _strayText.Latest,
            ["error"] = error,
        };
    }

    // Only the test's own packets count. Early hellos and farewells get no answer, and would read as losses.
    private static HammingLinkStatistics Since(HammingLinkStatistics start, HammingLinkStatistics now) => now with
    {
        PacketsSent = now.PacketsSent - start.PacketsSent,
        PacketsReceived = now.PacketsReceived - start.PacketsReceived,
    };
}
