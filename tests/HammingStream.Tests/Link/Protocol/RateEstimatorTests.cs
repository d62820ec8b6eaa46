using HammingStream.Link.Protocol;

namespace HammingStream.Tests;

public class RateEstimatorTests
{
    private const int PacketLength = 500;

    [Theory]
    [InlineData(0, 20)]
    [InlineData(2, 40)]
    [InlineData(40, 2)]
    public void A_long_history_is_dropped_within_two_packets_of_a_step(int eventsBefore, int eventsAfter)
    {
        RateEstimator estimator = AfterSteadyLine(eventsBefore);
        Assert.Equal(eventsAfter > eventsBefore, estimator.Add(PacketLength, eventsAfter));
        estimator.Add(PacketLength, eventsAfter);
        Assert.Equal(eventsAfter, estimator.Rate * PacketLength, tolerance: 0.01);
    }

    [Fact]
    public void One_event_on_a_clean_line_is_no_jump_and_is_forgotten()
    {
        RateEstimator estimator = AfterSteadyLine(events: 0);
        Assert.False(estimator.Add(PacketLength, 1));
        Assert.True(estimator.HasHappenedLately);
        for (int packet = 0; packet < 200; packet++)
        {
            estimator.Add(PacketLength, 0);
        }

        Assert.False(estimator.HasHappenedLately);
    }

    [Fact]
    public void Steady_bursts_are_seldom_taken_for_changes()
    {
        RateEstimator estimator = AfterSteadyLine(events: 0);

        // Each of these 200 bursts would be a jump if it came alone.
        int jumps = Enumerable.Range(0, 1000).Count(packet => estimator.Add(PacketLength, packet % 5 == 0 ? 30 : 0));
        Assert.InRange(jumps, 1, 60);
    }

    private static RateEstimator AfterSteadyLine(int events)
    {
        var estimator = new RateEstimator(bytesRemembered: 32_768, eventsRemembered: 256, surprise: 7);
        for (int packet = 0; packet < 1000; packet++)
        {
            estimator.Add(PacketLength, events);
        }

        return estimator;
    }
}
