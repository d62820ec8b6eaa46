using HammingStream.Link.Packets;
using HammingStream.Link.Protocol;
using HammingStream.LinkSimulation;

namespace HammingStream.Tests;

/// <summary>The code and the length that two state machines choose, and what they carry with them.</summary>
public class CodeChoiceTests
{
    [Theory]
    [Trait("Length", "Long")]
    [InlineData("clean", 97)]
    [InlineData("1e-4", 94)]
    [InlineData("1e-3", 89)]
    [InlineData("3e-3", 83)]
    [InlineData("1e-2", 66)]
    [InlineData("2e-2", 46)]
    [InlineData("slips", 81)]
    [InlineData("bursts", 92)]
    [InlineData("UART", 76)]
    [InlineData("UART 3e-3", 61)]
    public void The_share_of_the_line_meets_its_target(string name, double target) =>
        Assert.InRange(new SimulatedLink(LineModel.Named(name)).MeasureGoodput(1024, seconds: 90), target, 100);

    [Theory]
    [InlineData("1e-2", false)]
    [InlineData("1e-2", true)]
    [InlineData("UART 3e-3", true)]
    public void Reed_Solomon_carries_half_as_much_again_as_the_ladder_in_heavy_noise(string name, bool isShared)
    {
        LineModel line = isShared ? LineModel.Named(name).AsHalfDuplex() : LineModel.Named(name);
        var ladder = new SimulatedLink(line, seed: 1, (_, options) => new LinkSettings(options) { HasReedSolomon = false });
        var link = new SimulatedLink(line);
        Assert.InRange(link.MeasureGoodput(1024, seconds: 10) / ladder.MeasureGoodput(1024, seconds: 10), 1.5, 5);
        Assert.Equal(HammingLinkCode.ReedSolomon, link.A.Connection.GetStatistics().SendingCode);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void It_is_neither_sent_nor_asked_for_unless_both_ends_have_it(int sideThatHasIt)
    {
        var link = new SimulatedLink(
            LineModel.Flips(3e-3), seed: 1, (side, options) => new LinkSettings(options) { HasReedSolomon = side == sideThatHasIt });
        List<PacketHeader> sent = Record(link, sideThatHasIt);
        link.A.MessagesToSend = link.B.MessagesToSend = 20;
        Assert.True(link.Deliver(seconds: 30));
        Assert.DoesNotContain(sent, header => header.Coding.IsReedSolomon);
        Assert.NotEqual(HammingLinkCode.ReedSolomon, link[sideThatHasIt].Connection.GetStatistics().ReceivingCode);
    }

    [Theory]
    [InlineData("1e-4")]
    [InlineData("2e-2")]
    [InlineData("UART 3e-3")]
    public void Short_messages_and_acknowledgements_stay_on_the_ladder_unless_they_are_repeats(string name)
    {
        var link = new SimulatedLink(LineModel.Named(name));
        link.A.MessagesToSend = 10;
        Assert.True(link.Deliver(seconds: 30));
        List<PacketHeader> sent = Record(link, side: null);
        long repeatsBefore = link.A.Connection.GetStatistics().PacketsRepeated;
        for (int count = 0; count < 30; count++)
        {
            link.A.Connection.Outbox.Add(new byte[32]);
            Assert.True(link.RunUntil(() => link.A.Connection.Outbox.UnconfirmedMessages == 0, seconds: 30));
        }

        Assert.Equal(HammingLinkCode.ReedSolomon, link.A.Connection.GetStatistics().SendingCode);
        long repeats = link.A.Connection.GetStatistics().PacketsRepeated - repeatsBefore;
        Assert.InRange(sent.Count(header => header.Coding.IsReedSolomon), 0, repeats);
    }

    [Theory]
    [InlineData(1200)]
    [InlineData(2400)]
    [InlineData(9600)]
    public void No_packet_takes_over_a_second(int baudRate)
    {
        var link = new SimulatedLink(LineModel.Uart with { BaudRate = baudRate });
        List<PacketHeader> sent = Record(link, side: 0);
        link.MeasureGoodput(100, seconds: 60);
        Assert.Contains(sent, header => header.Coding.IsReedSolomon);
        Assert.InRange(sent.Max(header => PacketHeader.Length + header.CodedLength) * link.Model.ByteTime, 0.5, 1.0001);
    }

    [Fact]
    public void A_line_that_has_become_clean_goes_back_to_no_code()
    {
        var link = new SimulatedLink(LineModel.Named("UART 3e-3"));
        link.MeasureGoodput(1024, seconds: 3);
        link.Change(LineModel.Clean);
        link.Run(seconds: 15);
        Assert.Equal(HammingLinkCode.None, link.A.Connection.GetStatistics().SendingCode);
    }

    [Theory]
    [Trait("Length", "Long")]
    [InlineData("clean", "2e-2")]
    [InlineData("clean", "UART 3e-3")]
    [InlineData("1e-3", "1e-2")]
    [InlineData("2e-2", "clean")]
    [InlineData("UART 3e-3", "1e-3")]
    public void Five_seconds_after_a_step_in_noise_the_rate_is_within_a_fifth_of_a_cold_start(string before, string after)
    {
        foreach (bool hasReedSolomon in new[] { true, false })
        {
            IEnumerable<int> seeds = Enumerable.Range(1, 12);
            double afterStep = seeds.Sum(seed => MessagesAfter(before, warmUp: 20 + (seed / 12.0), seed));
            double fromCold = seeds.Sum(seed => MessagesAfter(after, warmUp: 0, seed));
            Assert.InRange(afterStep / fromCold, 0.8, 1.5);

            int MessagesAfter(string first, double warmUp, int seed)
            {
                LineModel line = LineModel.Named(first) with { BaudRate = 9600 };
                var link = new SimulatedLink(line, seed, (_, options) => new LinkSettings(options) { HasReedSolomon = hasReedSolomon });
                link.MeasureGoodput(100, warmUp);
                link.Change(LineModel.Named(after) with { BaudRate = 9600 });
                link.Run(seconds: 5);
                int received = link.B.Received.Count;
                link.Run(seconds: 10);
                return link.B.Received.Count - received;
            }
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Heavy_noise_that_starts_at_once_on_a_slow_line_is_survived(bool isShared)
    {
        for (int seed = 1; seed <= 5; seed++)
        {
            var clean = new LineModel { BaudRate = 2400, IsShared = isShared };
            var link = new SimulatedLink(clean, seed);
            link.MeasureGoodput(100, seconds: 60);
            link.Change(clean with { FlipRate = 2e-2 });
            Assert.InRange(link.MeasureGoodput(100, seconds: 60), 10, 60);
        }
    }

    [Theory]
    [InlineData(63, 0)]
    [InlineData(63, 3e-3)]
    [InlineData(128, 0)]
    [InlineData(128, 3e-3)]
    public void Packets_shrink_when_a_line_begins_to_cut_off_the_long_ones(int longest, double flipRate)
    {
        var link = new SimulatedLink(LineModel.Flips(flipRate));
        link.MeasureGoodput(1024, seconds: 3);
        link.Tamper = (_, packet) => packet[..Math.Min(packet.Length, longest)];
        Assert.InRange(link.MeasureGoodput(1024, seconds: 5), 5, 100);
        Assert.InRange(link.MeasureGoodput(1024, seconds: 10), 15, 100);
    }

    private static List<PacketHeader> Record(SimulatedLink link, int? side)
    {
        List<PacketHeader> sent = [];
        link.Tamper = (sender, packet) =>
        {
            if (sender == (side ?? sender))
            {
                PacketHeader.Read(packet, mostFlips: 0, out PacketHeader header, out _);
                sent.Add(header);
            }

            return packet;
        };
        return sent;
    }
}
