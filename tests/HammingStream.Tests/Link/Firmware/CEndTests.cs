using HammingStream.Link.Protocol;
using HammingStream.LinkSimulation;
using Xunit.Abstractions;

namespace HammingStream.Tests;

/// <summary>The C end against .NET's state machine. The clock is simulated, so every run is the same.</summary>
[Trait("Needs", "Firmware")]
public class CEndTests(ITestOutputHelper output)
{
    private const double Patience = 120;
    private const int ShortMessage = 32;

    public static TheoryData<HammingLinkMode> Modes => new(Enum.GetValues<HammingLinkMode>());

    [FirmwareTheory]
    [MemberData(nameof(Modes))]
    public void Messages_go_both_ways_on_every_line(HammingLinkMode mode)
    {
        LineModel[] lines =
        [
            LineModel.Clean, LineModel.Flips(1e-3), LineModel.Flips(1e-2), LineModel.Slips, LineModel.Bursts,
            LineModel.Uart, LineModel.Flips(1e-3).AsRadio(),
        ];
        foreach (LineModel line in lines)
        {
            using var link = new MixedLink(line, mode);
            Exchange(link, count: 200);
            Assert.Equal(NativeEnd.MaxMessage, link.Net.Connection.PeerMaxMessageSize);
        }
    }

    [FirmwareTheory]
    [InlineData("clean", 78)]
    [InlineData("1e-4", 71)]
    [InlineData("1e-3", 64)]
    [InlineData("3e-3", 51)]
    [InlineData("1e-2", 29)]
    [InlineData("slips", 63)]
    [InlineData("bursts", 65)]
    public void Each_direction_reaches_its_share_of_the_line(string lineName, int target)
    {
        double toDevice = Goodput(LineModel.Named(lineName), side: 0);
        double fromDevice = Goodput(LineModel.Named(lineName), side: 1);
        output.WriteLine($"{lineName}: .NET to C {toDevice:F1}%, C to .NET {fromDevice:F1}%");
        Assert.InRange(toDevice, target, 100);
        Assert.InRange(fromDevice, target, 100);
    }

    [FirmwareTheory]
    [InlineData("1e-3", 64)]
    [InlineData("1e-2", 28)]
    public void A_large_buffer_takes_as_much_as_a_small_one(string lineName, int target) =>
        Assert.InRange(Goodput(LineModel.Named(lineName), side: 0, NativeLink.WithLargeBuffer), target, 100);

    [FirmwareTheory]
    [InlineData(0.01, false)]
    [InlineData(0, true)]
    public void The_C_end_sends_to_a_small_queue_and_between_bursts(double readerPeriod, bool hasMainsBursts)
    {
        var line = new LineModel { ReaderPeriod = readerPeriod, SlowReaderSide = 0, HasMainsBursts = hasMainsBursts };
        Assert.InRange(Goodput(line, side: 1), 2, 100);
    }

    [FirmwareTheory]
    [MemberData(nameof(Modes))]
    public void Each_end_learns_that_the_other_restarted(HammingLinkMode mode)
    {
        using var link = new MixedLink(LineModel.Flips(2e-3), mode);
        Exchange(link, count: 30);
        link.RestartDevice();
        Assert.True(link.RunUntil(() => !link.Net.IsUp, Patience));
        Assert.Equal(Failure.PeerRestarted, link.Net.Connection.Failure);

        link.RestartNet();
        Exchange(link, count: 30);
        link.RestartNet();
        Assert.True(link.RunUntil(() => !link.Device.IsUp, Patience));
        Assert.Equal(NativeStatus.PeerRestarted, link.Device.State);

        link.RestartDevice();
        Exchange(link, count: 30);
    }

    [FirmwareTheory]
    [MemberData(nameof(Modes))]
    public void The_C_end_understands_the_end_marker_then_completes_and_closes(HammingLinkMode mode)
    {
        using var link = new MixedLink(LineModel.Flips(2e-3), mode);
        Exchange(link, count: 20);
        link.Net.Connection.Outbox.Complete();
        Assert.True(link.RunUntil(() => link.Device.HasReadEnd, Patience));
        Assert.True(link.RunUntil(() => link.Device.Complete() == NativeStatus.Ok, Patience));
        link.Device.Close();
        Assert.True(link.RunUntil(() => !link.Net.IsUp, Patience));

        Assert.True(link.Net.Connection.Inbox.HasEndMarker);
        Assert.Equal(Failure.PeerClosed, link.Net.Connection.Failure);
    }

    [FirmwareTheory]
    [MemberData(nameof(Modes))]
    public void An_idle_link_lasts_until_it_is_closed(HammingLinkMode mode)
    {
        using var link = new MixedLink(LineModel.Flips(2e-3), mode);
        link.Run(seconds: 40);
        Assert.True(link.Net.IsUp && link.Device.IsUp);

        link.Net.Connection.Close(Failure.Aborted);
        Assert.True(link.RunUntil(() => !link.Device.IsUp, Patience));
        Assert.Equal(NativeStatus.PeerClosed, link.Device.State);
    }

    [FirmwareTheory]
    [InlineData("clean")]
    [InlineData("3e-3")]
    public void A_device_sleeps_for_ten_minutes_between_readings(string lineName)
    {
        var options = new HammingLinkOptions { KeepAliveInterval = Timeout.InfiniteTimeSpan };
        using var link = new MixedLink(LineModel.Named(lineName).AsRadio(), options, options);
        link.Device.Sleeps = true;
        for (int reading = 0; reading < 6; reading++)
        {
            link.Device.MessagesToSend++;
            link.Run(seconds: 10);
            Assert.Equal(link.Device.Sent, link.Net.Received.Count);

            int steps = link.Device.Steps;
            link.Run(seconds: 600);
            Assert.Equal(steps, link.Device.Steps);
        }

        Exchange(link, count: 10);
    }

    [FirmwareTheory]
    [InlineData(HammingLinkMode.Primary)]
    [InlineData(HammingLinkMode.Secondary)]
    public void An_outage_of_28_seconds_is_survived_on_a_shared_wire_of_300_baud(HammingLinkMode mode)
    {
        for (int moment = 0; moment < 20; moment++)
        {
            using var link = new MixedLink(new LineModel { BaudRate = 300 }, mode);
            Exchange(link, count: 1);
            link.Run(seconds: moment * 0.37);
            link.SetCut(true);
            link.Run(seconds: 28);
            link.SetCut(false);
            Exchange(link, count: 2);
        }
    }

    [FirmwareTheory]
    [InlineData(HammingLinkMode.FullDuplex, HammingLinkMode.Secondary)]
    [InlineData(HammingLinkMode.Primary, HammingLinkMode.Primary)]
    [InlineData(HammingLinkMode.Secondary, HammingLinkMode.Secondary)]
    [InlineData(HammingLinkMode.Primary, HammingLinkMode.FullDuplex)]
    public void Both_ends_name_a_wrong_mode(HammingLinkMode netMode, HammingLinkMode deviceMode)
    {
        using var link = new MixedLink(LineModel.Clean, new() { Mode = netMode }, new HammingLinkOptions { Mode = deviceMode });
        Assert.True(link.RunUntil(() => link.Net.Fault is not null && link.Device.Fault is not null, Patience));

        Assert.Equal(HammingLinkError.WrongMode, link.Net.Connection.Failure.Error);
        Assert.Equal(NativeStatus.WrongMode, link.Device.State);
    }

    [FirmwareTheory]
    [InlineData(0x11)]
    [InlineData(0x0D)]
    public void The_C_end_tells_dotnet_that_the_line_swallows_a_byte(byte swallowed)
    {
        using var link = new MixedLink(LineModel.Clean, HammingLinkMode.FullDuplex);
        link.Tamper = (_, packet) => [.. packet.Where(value => value != swallowed)];
        Assert.True(link.RunUntil(() => link.Net.Fault is not null && link.Device.Fault is not null, Patience));

        Assert.Equal(HammingLinkError.LineSpoilsBytes, link.Net.Connection.Failure.Error);
        Assert.Equal(NativeStatus.LineSpoilsBytes, link.Device.State);
    }

    private static double Goodput(LineModel line, int side, string build = NativeLink.Current)
    {
        using var link = new MixedLink(line, HammingLinkMode.FullDuplex, build);
        return link.MeasureGoodput(ShortMessage, seconds: 20, side);
    }

    private static void Exchange(MixedLink link, int count)
    {
        link.Net.MessagesToSend += count;
        link.Device.MessagesToSend += count;
        Assert.True(link.Deliver(Patience), $"{link.Net.Fault} {link.Device.Fault}");
        link.Check();
    }
}
