using HammingStream.Link.Protocol;
using HammingStream.LinkSimulation;
using Xunit.Abstractions;

namespace HammingStream.Tests;

/// <summary>The C end against .NET's state machine. The clock is simulated, so every run is the same.</summary>
[Trait("Needs", "Firmware")]
public class CEndTests(ITestOutputHelper output)
{
    private const int DeviceMaxMessage = 128;

    public static TheoryData<HammingLinkMode> Modes => new(Enum.GetValues<HammingLinkMode>());

    [FirmwareTheory]
    [MemberData(nameof(Modes))]
    public void Messages_come_back_on_every_line(HammingLinkMode mode)
    {
        LineModel[] lines =
        [
            LineModel.Clean, LineModel.Flips(1e-3), LineModel.Flips(1e-2), LineModel.Slips, LineModel.Bursts,
            LineModel.Uart, LineModel.Flips(1e-3).AsRadio(),
        ];
        foreach (LineModel line in lines)
        {
            using var link = new MixedLink(line, "echo", mode);
            Exchange(link, count: 200);
            Assert.Equal(DeviceMaxMessage, link.Net.Connection.PeerMaxMessageSize);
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
        const int Length = 32;
        const double Seconds = 20;
        LineModel line = LineModel.Named(lineName);

        using var toDevice = new MixedLink(line, "sink", HammingLinkMode.FullDuplex);
        toDevice.Connect();
        toDevice.Net.Messages = Messages.OfLength(Length);
        toDevice.Net.MessagesToSend = int.MaxValue;
        toDevice.Run(Seconds);

        using var fromDevice = new MixedLink(line, "source", HammingLinkMode.FullDuplex);
        fromDevice.Connect();
        fromDevice.Run(Seconds);
        Assert.All(
            fromDevice.Net.Received, (message, index) => Assert.Equal(Enumerable.Repeat((byte)index, Length), message));

        double percentPerMessage = 100 * Length * line.ByteTime / Seconds;
        double toDevicePercent = toDevice.Net.Confirmed * percentPerMessage;
        double fromDevicePercent = fromDevice.Net.Received.Count * percentPerMessage;
        output.WriteLine($"{lineName}: .NET to C {toDevicePercent:F1}%, C to .NET {fromDevicePercent:F1}%");
        Assert.InRange(toDevicePercent, target, 100);
        Assert.InRange(fromDevicePercent, target, 100);
    }

    [FirmwareTheory]
    [MemberData(nameof(Modes))]
    public void Each_end_learns_that_the_other_restarted(HammingLinkMode mode)
    {
        using var link = new MixedLink(LineModel.Flips(2e-3), "echo", mode);
        StartEndlessExchange(link);
        link.RestartDevice();
        link.RunUntil(() => !link.Net.IsUp);
        Assert.Equal(Failure.PeerRestarted, link.Net.Connection.Failure);
        AssertEchoed(link.Net);

        link.RestartNet();
        StartEndlessExchange(link);
        Assert.Null(link.Device.LastFailure);
        link.RestartNet();
        Exchange(link, count: 50);
        Assert.Equal(SteppedEnd.Status.PeerRestarted, link.Device.LastFailure);
    }

    [FirmwareTheory]
    [MemberData(nameof(Modes))]
    public void The_C_end_understands_the_end_marker_then_completes_and_closes(HammingLinkMode mode)
    {
        using var link = new MixedLink(LineModel.Flips(2e-3), "echo", mode);
        Exchange(link, count: 20);
        link.Net.Connection.Outbox.Complete();
        link.RunUntil(() => !link.Net.IsUp);

        Assert.True(link.Net.Connection.Inbox.HasEndMarker);
        Assert.Equal(Failure.PeerClosed, link.Net.Connection.Failure);
    }

    [FirmwareTheory]
    [MemberData(nameof(Modes))]
    public void An_idle_link_lasts_until_it_is_closed(HammingLinkMode mode)
    {
        using var link = new MixedLink(LineModel.Flips(2e-3), "echo", mode);
        link.Connect();
        link.Run(40);
        Assert.True(link.Net.IsUp);

        link.Net.Connection.Close(Failure.Aborted);
        link.RunUntil(() => link.Device.LastFailure is not null);
        Assert.Equal(SteppedEnd.Status.PeerClosed, link.Device.LastFailure);
    }

    [FirmwareTheory]
    [InlineData(HammingLinkMode.FullDuplex, HammingLinkMode.Secondary)]
    [InlineData(HammingLinkMode.Primary, HammingLinkMode.Primary)]
    [InlineData(HammingLinkMode.Secondary, HammingLinkMode.Secondary)]
    [InlineData(HammingLinkMode.Primary, HammingLinkMode.FullDuplex)]
    public void Both_ends_name_a_wrong_mode(HammingLinkMode netMode, HammingLinkMode deviceMode)
    {
        using var link = new MixedLink(LineModel.Clean, "echo", netMode, deviceMode);
        link.RunUntil(() => link.Net.Connection.Failure is not null && link.Device.LastFailure is not null);

        Assert.Equal(HammingLinkError.WrongMode, link.Net.Connection.Failure.Error);
        Assert.Equal(SteppedEnd.Status.WrongMode, link.Device.LastFailure);
    }

    [FirmwareTheory]
    [InlineData(0x11)]
    [InlineData(0x0D)]
    public void The_C_end_tells_dotnet_that_the_line_swallows_a_byte(byte swallowed)
    {
        using var link = new MixedLink(LineModel.Clean, "echo", HammingLinkMode.FullDuplex);
        link.Tamper = packet => [.. packet.Where(value => value != swallowed)];
        link.RunUntil(() => link.Net.Connection.Failure is not null && link.Device.LastFailure is not null);

        Assert.Equal(HammingLinkError.LineSpoilsBytes, link.Net.Connection.Failure.Error);
        Assert.Equal(SteppedEnd.Status.LineSpoilsBytes, link.Device.LastFailure);
    }

    private static void StartEndlessExchange(MixedLink link)
    {
        link.Net.Messages = Messages.Mixed(DeviceMaxMessage);
        link.Net.MessagesToSend = int.MaxValue;
        link.RunUntil(() => link.Net.Received.Count >= 30);
    }

    private static void Exchange(MixedLink link, int count)
    {
        link.Net.Messages = Messages.Mixed(DeviceMaxMessage);
        link.Net.MessagesToSend = count;
        link.RunUntil(() => link.Net.Received.Count == count);
        AssertEchoed(link.Net);
    }

    private static void AssertEchoed(SimulatedEnd end) =>
        Assert.All(end.Received, (message, index) => Assert.Equal(end.Messages[index], message));
}
