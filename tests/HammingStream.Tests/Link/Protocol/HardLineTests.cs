using HammingStream.Link.Protocol;
using HammingStream.LinkSimulation;

namespace HammingStream.Tests;

/// <summary>Lines that are healthy, but on which a careless link would carry little or nothing.</summary>
public class HardLineTests
{
    private const int MessageLength = 100;

    private static readonly LineModel Shared = new() { BaudRate = 9600, IsShared = true };

    [Fact]
    public void A_primary_waits_for_the_answer_whatever_the_delay()
    {
        for (double delay = 0.15; delay <= 1; delay += 0.02)
        {
            var link = new SimulatedLink(Shared with { BaudRate = 2400, Delay = delay });
            Assert.InRange(link.MeasureGoodput(MessageLength, seconds: 60), 20, 100);
        }
    }

    [Theory]
    [InlineData(0, true)]
    [InlineData(1, true)]
    [InlineData(0, false)]
    [InlineData(1, false)]
    public void A_radio_that_is_slower_than_its_port_is_kept_busy(int side, bool knowsBaudRate)
    {
        // With its overhead, the air carries 17% of what the port could.
        SimulatedLink link = NewLink(Shared with { Modem = ModemModel.Radio }, knowsBaudRate);
        Assert.InRange(link.MeasureGoodput(MessageLength, seconds: 120, side), 7, 17);
    }

    [Theory]
    [InlineData(9600, true)]
    [InlineData(9600, false)]
    [InlineData(115_200, true)]
    public void A_driver_that_stays_on_for_2_ms_garbles_nothing(int baudRate, bool knowsBaudRate)
    {
        SimulatedLink link = NewLink(Shared with { BaudRate = baudRate, Delay = 0, DriverHold = 0.002 }, knowsBaudRate);
        link.Tick = 0.0001;
        Assert.InRange(link.MeasureGoodput(MessageLength, seconds: 20, side: 1), 80, 100);
        Assert.Equal(0, link.B.Connection.GetStatistics().PacketsRepeated);
    }

    [Theory]
    [InlineData(115_200, true)]
    [InlineData(115_200, false)]
    [InlineData(38_400, false)]
    public void A_fast_line_is_filled_again_after_its_delay_rises(int baudRate, bool knowsBaudRate)
    {
        for (double secondsBefore = 5; secondsBefore <= 10; secondsBefore += 2.5)
        {
            SimulatedLink link = NewLink(new LineModel { BaudRate = baudRate, Delay = 0.02 }, knowsBaudRate);
            link.MeasureGoodput(MessageLength, secondsBefore);
            link.Change(link.Model with { Delay = 0.5 });
            link.Run(seconds: 10);
            Assert.InRange(link.MeasureGoodput(MessageLength, seconds: 10), 90, 101);
        }
    }

    [Theory]
    [InlineData(9600)]
    [InlineData(115_200)]
    public void A_shared_wire_with_a_long_delay_carries_as_much_with_no_baud_rate(int baudRate)
    {
        LineModel line = Shared with { BaudRate = baudRate, Delay = 0.5 };
        double known = NewLink(line, knowsBaudRate: true).MeasureGoodput(MessageLength, seconds: 120);
        Assert.InRange(known, 34, 100);
        Assert.InRange(NewLink(line, knowsBaudRate: false).MeasureGoodput(MessageLength, seconds: 120), 0.9 * known, 100);
    }

    [Fact]
    public void Heavy_noise_that_starts_at_once_does_not_end_a_slow_connection()
    {
        for (int seed = 0; seed < 20; seed++)
        {
            var link = new SimulatedLink(new LineModel { BaudRate = 2400 }, seed);
            link.MeasureGoodput(MessageLength, seconds: 60);
            link.Change(link.Model with { FlipRate = 2e-2 });
            Assert.InRange(link.MeasureGoodput(MessageLength, seconds: 90), 15, 100);
            Assert.True(link.A.IsUp && link.B.IsUp);
        }
    }

    [Theory]
    [InlineData(64, false)]
    [InlineData(128, false)]
    [InlineData(128, true)]
    public void A_modem_with_a_small_buffer_is_used_well_once_its_speed_is_given(int bufferLength, bool isShared)
    {
        var line = new LineModel { BaudRate = 38_400, IsShared = isShared, Modem = new ModemModel(bufferLength) };
        var link = new SimulatedLink(line, seed: 1, (_, options) => new LinkSettings(options with { BaudRate = 9600 }));
        Assert.InRange(4 * link.MeasureGoodput(MessageLength, seconds: 60), 15, 100);
    }

    [Theory]
    [InlineData(9600)]
    [InlineData(38_400)]
    [InlineData(230_400)]
    public void A_modem_with_a_buffer_of_64_bytes_is_kept_three_fifths_busy(int portRate)
    {
        var line = new LineModel { BaudRate = portRate, Modem = new ModemModel(BufferLength: 64) };
        var link = new SimulatedLink(line, seed: 1, (_, options) => new LinkSettings(options with { BaudRate = portRate / 4 }));
        Assert.InRange(4 * link.MeasureGoodput(MessageLength, seconds: 60), 60, 100);
    }

    [Theory]
    [InlineData(0.001)]
    [InlineData(0.005)]
    [InlineData(0.02)]
    public void A_queue_that_overflows_between_reads_still_carries_a_ninth_of_the_line(double delay)
    {
        var link = new SimulatedLink(new LineModel { BaudRate = 115_200, Delay = delay, ReaderPeriod = 0.01, SlowReaderSide = 1 });
        Assert.InRange(link.MeasureGoodput(MessageLength, seconds: 20), 100 / 9.0, 100);
    }

    [Fact]
    public void A_secondary_whose_turns_are_cut_off_does_not_starve_the_primary()
    {
        var link = new SimulatedLink(Shared with { BaudRate = 115_200, ReaderPeriod = 0.02, SlowReaderSide = 0 });
        link.A.Messages = link.B.Messages = Messages.OfLength(MessageLength);
        link.A.MessagesToSend = 100;
        link.B.MessagesToSend = int.MaxValue;
        Assert.True(link.RunUntil(() => link.A.Confirmed == 100, seconds: 30));
        link.Check();
    }

    [Theory]
    [InlineData("clean", 0.02, "2e-2", 0.02)]
    [InlineData("2e-2", 0.02, "clean", 0.02)]
    [InlineData("clean", 0.02, "UART", 0.02)]
    [InlineData("slips", 0.02, "clean", 0.02)]
    [InlineData("clean", 0.02, "clean", 0.5)]
    [InlineData("clean", 0.5, "clean", 0.02)]
    [InlineData("UART", 0.005, "UART", 1)]
    [InlineData("1e-2", 1, "1e-2", 0.005)]
    [Trait("Length", "Long")]
    public void Five_seconds_after_a_step_the_rate_is_within_a_fifth_of_a_cold_start(
        string noiseBefore, double delayBefore, string noiseAfter, double delayAfter)
    {
        foreach (bool isShared in new[] { false, true })
        {
            LineModel before = LineModel.Named(noiseBefore) with { BaudRate = 9600, Delay = delayBefore, IsShared = isShared };
            LineModel after = LineModel.Named(noiseAfter) with { BaudRate = 9600, Delay = delayAfter, IsShared = isShared };
            Assert.InRange(StepResponse.ShareOfColdStart(before, after, knowsBaudRate: true), 0.8, 2);
            Assert.InRange(StepResponse.ShareOfColdStart(before, after, knowsBaudRate: false), 0.8, 2);
        }
    }

    private static SimulatedLink NewLink(LineModel line, bool knowsBaudRate) =>
        new(line, seed: 1, (_, options) => new LinkSettings(knowsBaudRate ? options : options with { BaudRate = null }));
}
