using HammingStream.Link.Protocol;
using HammingStream.LinkSimulation;
using Xunit.Abstractions;

namespace HammingStream.Tests;

/// <summary>What an idle link sends, and when it gives up, on a simulated clock.</summary>
public class KeepAliveTests(ITestOutputHelper output)
{
    private const double Timeout = 30;
    private const double Usual = 0;
    private const double Never = double.PositiveInfinity;

    [Theory]
    [InlineData(1200, false, Usual, 23)]
    [InlineData(1200, true, Usual, 35)]
    [InlineData(1200, false, 60, 0.72)]
    [InlineData(1200, true, 60, 0.4)]
    [InlineData(9600, false, Usual, 3.5)]
    [InlineData(9600, true, Usual, 13)]
    [InlineData(9600, false, 60, 0.1)]
    [InlineData(9600, true, 60, 0.05)]
    [InlineData(1200, false, Never, 0)]
    public void An_idle_end_takes_no_more_than_its_share_of_the_air(int baudRate, bool isShared, double interval, double percent)
    {
        const double Seconds = 600;
        var line = new LineModel { BaudRate = baudRate, IsShared = isShared };
        SimulatedLink link = NewLink(line, interval, interval, timeout: interval == 60 ? 120 : Timeout);
        link.Run(seconds: 600);
        long before = link.Wires[0].BytesWritten;

        Assert.False(link.RunUntil(() => IsSilentOrDown(link), Seconds));
        double measured = 100 * (link.Wires[0].BytesWritten - before) * line.ByteTime / Seconds;
        output.WriteLine($"{measured:F2}% of the air");
        Assert.InRange(measured, percent / 2, percent);
    }

    [Theory]
    [InlineData(false, Usual, Never)]
    [InlineData(false, 0.1, 600)]
    [InlineData(false, Never, Never)]
    [InlineData(true, Usual, Never)]
    [InlineData(true, Never, Usual)]
    [InlineData(true, 600, 0.1)]
    [InlineData(true, Never, Never)]
    public void Ends_with_any_two_intervals_stay_up_and_deliver(bool isShared, double first, double second)
    {
        SimulatedLink link = NewLink(new LineModel { BaudRate = 9600, FlipRate = 1e-3, IsShared = isShared }, first, second);
        for (int round = 0; round < 6; round++)
        {
            link.Run(seconds: 200);
            link[round % 2].MessagesToSend++;
            Assert.True(link.Deliver(seconds: isShared ? Timeout : 3), $"{link.A.Fault} {link.B.Fault}");
        }

        link.Check();
    }

    [Fact]
    public void A_peer_may_be_away_for_ten_minutes_between_readings()
    {
        SimulatedLink link = NewLink(new LineModel { BaudRate = 9600 }, Never, Never);
        for (int reading = 0; reading < 5; reading++)
        {
            link.SetCut(false);
            link.B.MessagesToSend++;
            Assert.True(link.Deliver(seconds: 5));
            link.Run(seconds: 1);
            link.SetCut(true);
            Assert.False(link.RunUntil(() => IsSilentOrDown(link), seconds: 600));
            Assert.Equal(double.PositiveInfinity, link.A.Connection.Deadline);
        }

        link.Check();
    }

    [Theory]
    [InlineData(Never)]
    [InlineData(600)]
    public void The_timeout_runs_from_when_there_is_something_to_send(double interval)
    {
        SimulatedLink link = NewLink(LineModel.Clean, interval, interval);
        link.Run(seconds: 5);
        link.SetCut(true);
        link.Run(seconds: 300);
        link.A.MessagesToSend = 1;
        link.Run(Timeout);
        Assert.True(link.A.IsUp);

        link.Run(seconds: 4);
        Assert.Equal(Failure.TimedOut(Timeout), link.A.Connection.Failure);
    }

    [Fact]
    public void A_peer_that_has_gone_is_missed_a_timeout_after_the_next_probe()
    {
        SimulatedLink link = NewLink(LineModel.Clean, 100, Never);
        link.Run(seconds: 1);
        link.SetCut(true);
        link.Run(seconds: 99 + Timeout);
        Assert.True(link.A.IsUp);

        link.Run(seconds: 4);
        Assert.Equal(Failure.TimedOut(Timeout), link.A.Connection.Failure);
    }

    [Theory]
    [InlineData(300, false)]
    [InlineData(1200, true)]
    [InlineData(115_200, false)]
    [InlineData(115_200, true)]
    public void A_short_interval_keeps_the_round_trip_measured_and_raises_no_alarm(int baudRate, bool isShared)
    {
        var line = new LineModel { BaudRate = baudRate, IsShared = isShared };
        SimulatedLink link = NewLink(line, 0.1, Usual);
        link.Run(seconds: 20);
        link.Change(line with { Delay = 0.2 });

        Assert.False(link.RunUntil(() => link.A.Connection.IsSilent || !link.A.IsUp, seconds: 60));
        Assert.InRange(link.A.Connection.GetStatistics().RoundTripTime.TotalSeconds, 0.4, 0.41 + (60 * line.ByteTime));
    }

    private static bool IsSilentOrDown(SimulatedLink link) =>
        link.A.Connection.IsSilent || link.B.Connection.IsSilent || !link.A.IsUp || !link.B.IsUp;

    private static SimulatedLink NewLink(LineModel line, double first, double second, double timeout = Timeout) =>
        new(line, seed: 1, (side, options) => new LinkSettings(options with
        {
            Timeout = TimeSpan.FromSeconds(timeout),
            KeepAliveInterval = (side == 0 ? first : second) switch
            {
                Usual => null,
                Never => System.Threading.Timeout.InfiniteTimeSpan,
                double seconds => TimeSpan.FromSeconds(seconds),
            },
        }));
}
