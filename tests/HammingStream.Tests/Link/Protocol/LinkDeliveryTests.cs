using HammingStream.Link.Packets;
using HammingStream.Link.Protocol;
using HammingStream.LinkSimulation;

namespace HammingStream.Tests;

/// <summary>Two state machines on a simulated clock. Every test ends in the same exact check.</summary>
public class LinkDeliveryTests
{
    private static readonly string[] LineNames = ["clean", "1e-4", "1e-3", "3e-3", "1e-2", "2e-2", "slips", "bursts", "UART"];

    public static TheoryData<string, bool, bool> EveryLine
    {
        get
        {
            var all = new TheoryData<string, bool, bool>();
            foreach (string line in LineNames)
            {
                all.Add(line, false, false);
                all.Add(line, false, true);
                all.Add(line, true, false);
                all.Add(line, true, true);
            }

            return all;
        }
    }

    [Theory]
    [MemberData(nameof(EveryLine))]
    public void Messages_go_both_ways_at_once_on_every_line(string name, bool isRadio, bool isHalfDuplex)
    {
        LineModel line = isRadio ? LineModel.Named(name).AsRadio() : LineModel.Named(name);
        DeliverBothWays(new SimulatedLink(isHalfDuplex ? line.AsHalfDuplex() : line), count: 60);
    }

    [Theory]
    [InlineData("clean", 95)]
    [InlineData("1e-4", 88)]
    [InlineData("1e-3", 76)]
    [InlineData("3e-3", 60)]
    [InlineData("1e-2", 34)]
    [InlineData("2e-2", 20)]
    [InlineData("slips", 76)]
    [InlineData("bursts", 82)]
    [InlineData("UART", 54)]
    public void The_share_of_the_line_that_arrives_meets_its_target(string name, double target) =>
        Assert.InRange(new SimulatedLink(LineModel.Named(name)).MeasureGoodput(1024, seconds: 20), target, 100);

    [Theory]
    [InlineData("clean", 90)]
    [InlineData("1e-3", 70)]
    [InlineData("1e-2", 27)]
    public void The_share_of_a_shared_wire_meets_its_target_with_and_without_a_baud_rate(string name, double target)
    {
        LineModel line = LineModel.Named(name).AsHalfDuplex();
        var blind = new SimulatedLink(line, seed: 1, (_, options) => new LinkSettings(options with { BaudRate = null }));
        Assert.InRange(new SimulatedLink(line).MeasureGoodput(1024, seconds: 20), target, 100);
        Assert.InRange(blind.MeasureGoodput(1024, seconds: 20), target, 100);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void It_works_at_300_baud(bool isShared) =>
        DeliverBothWays(new SimulatedLink(new LineModel { BaudRate = 300, FlipRate = 1e-3, IsShared = isShared }), count: 24);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_busy_line_of_300_baud_never_seems_silent(bool isShared)
    {
        var link = new SimulatedLink(new LineModel { BaudRate = 300, IsShared = isShared, HasEcho = isShared });
        Assert.True(link.Connect());
        link.A.MessagesToSend = link.B.MessagesToSend = int.MaxValue;
        Assert.False(link.RunUntil(() => link.A.Connection.IsSilent || link.B.Connection.IsSilent, seconds: 300));
        link.Check();
    }

    [Theory]
    [InlineData(1200)]
    [InlineData(2400)]
    [InlineData(9600)]
    public void With_no_baud_rate_a_slow_line_is_not_flooded(int baudRate)
    {
        var line = new LineModel { BaudRate = baudRate };
        var link = new SimulatedLink(line, seed: 1, (_, options) => new LinkSettings(options with { BaudRate = null }));
        Assert.True(link.Connect(seconds: 3));
        link.A.Messages = Messages.OfLength(100);
        link.A.MessagesToSend = 30;
        double timeOfData = 30 * 100 * line.ByteTime;
        Assert.True(link.RunUntil(() => link.A.Confirmed == 30 || link.A.Connection.IsSilent, seconds: (1.3 * timeOfData) + 3));
        Assert.Equal(30, link.A.Confirmed);
        link.Check();

        link.Run(seconds: 30);
        Assert.InRange(link.Wires[0].FreeAt - link.Now, double.MinValue, 0.5);
    }

    [Theory]
    [InlineData(1200, false)]
    [InlineData(1200, true)]
    [InlineData(9600, true)]
    [InlineData(3_000_000, false)]
    [InlineData(3_000_000, true)]
    public void It_works_with_no_baud_rate_and_with_a_wrong_one(int baudRate, bool isShared)
    {
        foreach (int? told in new int?[] { baudRate, null, baudRate * 11 / 10, baudRate / 2 })
        {
            var line = new LineModel { BaudRate = baudRate, FlipRate = 1e-3, IsShared = isShared };
            DeliverBothWays(new SimulatedLink(line, seed: 1, (_, options) => new LinkSettings(options with { BaudRate = told })), count: 24);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void It_keeps_within_the_limits_of_the_smallest_peer(bool isShared)
    {
        var line = new LineModel { FlipRate = 3e-3, SlipRate = 1e-3, IsShared = isShared };
        var link = new SimulatedLink(line, seed: 1, (side, options) =>
            side == 0 ? new LinkSettings(options) : new LinkSettings(options) { Window = 16, PacketLimit = Hello.MinPacketLimit });
        link.Tamper = (side, packet) =>
        {
            Assert.True(side == 1 || packet.Length <= PacketHeader.Length + Hello.MinPacketLimit);
            return packet;
        };
        DeliverBothWays(link, count: 30);
    }

    [Fact]
    public void Messages_on_each_side_of_every_width_of_the_prefix_arrive()
    {
        int[] lengths = [0, 0, 1, 126, 127, 16_382, 16_383, 32_767, 32_768, 65_536, 2_097_150, 2_097_151];
        var line = new LineModel { BaudRate = 100_000_000, Delay = 0 };
        var link = new SimulatedLink(line, seed: 1, (_, options) => new LinkSettings(options with { MaxMessageSize = lengths[^1] }));
        link.A.Messages = new Messages(1, index => lengths[index]);
        link.A.MessagesToSend = lengths.Length;
        Assert.True(link.Deliver(seconds: 60));
        link.Check();
    }

    [Fact]
    public void Numbers_and_offsets_wrap_many_times_on_a_noisy_line()
    {
        var link = new SimulatedLink(new LineModel { BaudRate = 1_000_000, FlipRate = 1e-3, SlipRate = 1e-4 });
        link.A.MessagesToSend = link.B.MessagesToSend = 800;
        Assert.True(link.Deliver(seconds: 60));
        link.Check();
        Assert.InRange(link.A.Connection.GetStatistics().PacketsSent, 4 * 256, long.MaxValue);
        Assert.InRange(link.A.Connection.Outbox.Confirmed, 6 * 65_536, long.MaxValue);
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(1, true)]
    [InlineData(20, false)]
    [InlineData(20, true)]
    [InlineData(int.MaxValue, false)]
    [InlineData(int.MaxValue, true)]
    public void A_packet_that_comes_again_is_harmless_however_old(int oldest, bool isShared)
    {
        var link = new SimulatedLink(new LineModel { BaudRate = 1_000_000, FlipRate = 1e-3, IsShared = isShared });
        var random = new Random(1);
        List<byte[]>[] history = [[], []];
        link.Tamper = (side, packet) =>
        {
            history[side].Add(packet);
            int age = random.Next(Math.Min(oldest, history[side].Count));
            return random.Next(4) == 0 ? [.. packet, .. history[side][^(age + 1)]] : packet;
        };
        link.A.MessagesToSend = link.B.MessagesToSend = 200;
        Assert.True(link.Deliver(seconds: 120));
        link.Check();
    }

    [Fact]
    public void A_recording_of_the_line_itself_is_carried_as_data()
    {
        var link = new SimulatedLink(new LineModel { BaudRate = 1_000_000, SlipRate = 2e-3 });
        List<byte> recording = [];
        link.Tamper = (_, packet) =>
        {
            recording.AddRange(packet);
            return packet;
        };
        Assert.True(link.Connect());
        link.Run(0.5);

        // The recording is taken from its start, so its packets come again at every age up to several laps.
        List<byte[]> sent = [];
        while (sent.Count < 1000)
        {
            sent.Add([.. recording.GetRange(50 * sent.Count, 200)]);
            link.A.Connection.Outbox.Add(sent[^1]);
            link.Run(0.005);
        }

        Assert.True(link.RunUntil(() => link.B.Received.Count == sent.Count, seconds: 60));
        Assert.Equal(sent, link.B.Received);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Hellos_that_are_carried_as_data_do_not_disturb_the_turns(int side)
    {
        byte[] message = new byte[PacketHeader.MaxPacketLength];
        new Hello { Id = 7, PacketLimit = Hello.MinPacketLimit, MessageLimit = 1 }.Write(message);
        var link = new SimulatedLink(LineModel.Clean.AsHalfDuplex());
        Assert.True(link.Connect());
        for (int count = 0; count < 50; count++)
        {
            link[side].Connection.Outbox.Add(message);
        }

        Assert.True(link.RunUntil(() => link[1 - side].Received.Count == 50, seconds: 6));
        Assert.All(link[1 - side].Received, received => Assert.Equal(message, received));
        Assert.Equal(0, link[side].Connection.GetStatistics().PacketsRepeated);
    }

    [Theory]
    [InlineData(0, false)]
    [InlineData(1024, false)]
    [InlineData(1024, true)]
    public void A_reader_that_stops_holds_the_sender_back_and_loses_nothing(int length, bool isShared)
    {
        var line = new LineModel { BaudRate = 1_000_000, FlipRate = 1e-3, IsShared = isShared };
        var link = new SimulatedLink(line, seed: 1, (_, options) => new LinkSettings(options with { MaxMessageSize = 1024 }));
        int mostHeld = 200_000 / (length + 1);
        link.A.Messages = Messages.OfLength(length);
        link.A.MessagesToSend = mostHeld + 100;
        link.B.IsReading = false;
        link.Run(seconds: 100);
        Assert.True(link.A.IsUp && link.B.IsUp);
        Assert.InRange(link.A.Confirmed, 64, mostHeld);
        Assert.InRange(link.A.Sent, link.A.Confirmed, mostHeld);

        link.B.IsReading = true;
        Assert.True(link.Deliver(seconds: 60));
        link.Check();
    }

    [Theory]
    [InlineData(1e-5)]
    [InlineData(1e-4)]
    [InlineData(1e-3)]
    public void Nearly_every_short_message_arrives_within_12_ms(double rate)
    {
        var link = new SimulatedLink(LineModel.Flips(rate)) { Tick = 0.0001 };
        Assert.True(link.Connect());
        link.A.Messages = Messages.OfLength(32);
        while (link.A.MessagesToSend < 1000)
        {
            link.A.MessagesToSend++;
            link.Run(0.1);
        }

        link.Check();
        Assert.InRange(link.B.ReceiveTimes.Zip(link.A.SendTimes).Count(times => times.First - times.Second <= 0.012), 990, 1000);
    }

    [Fact]
    public void The_code_and_the_statistics_follow_the_noise_up_and_down()
    {
        var link = new SimulatedLink(LineModel.Clean, seed: 1, (_, options) => new LinkSettings(options) { HasReedSolomon = false });
        link.MeasureGoodput(1024, seconds: 3);
        HammingLinkStatistics sender = link.A.Connection.GetStatistics();
        Assert.Equal((HammingLinkCode.None, 0), (sender.SendingCode, sender.PacketsRepeated));
        Assert.InRange(sender.RoundTripTime.TotalMilliseconds, 10, 15);

        Array.ForEach(link.Wires, wire => wire.ChangeNoise(LineModel.Flips(1e-2)));
        link.Run(seconds: 5);
        HammingLinkStatistics receiver = link.B.Connection.GetStatistics();
        Assert.InRange(receiver.ReceivingCode, HammingLinkCode.Hamming15, HammingLinkCode.Hamming7);
        Assert.InRange(receiver.BitErrorRate, 5e-3, 2e-2);
        Assert.InRange(receiver.CorrectedBits, 1000, 5000);
        Assert.InRange(link.A.Connection.GetStatistics().PacketsRepeated, 10, 1000);

        Array.ForEach(link.Wires, wire => wire.ChangeNoise(LineModel.Clean));
        link.Run(seconds: 15);
        Assert.Equal(HammingLinkCode.None, link.A.Connection.GetStatistics().SendingCode);
        link.Check();
    }

    [Theory]
    [InlineData(false, 2)]
    [InlineData(true, 10)]
    public void An_idle_link_sends_a_little_and_stays_up(bool isShared, int mostPacketsASecond)
    {
        const int seconds = 600;
        var link = new SimulatedLink(new LineModel { IsShared = isShared, HasEcho = isShared });
        link.Run(seconds);
        Assert.True(link.A.IsUp && link.B.IsUp);
        Assert.InRange(link.A.Connection.GetStatistics().PacketsSent, seconds / 2, (seconds + 2) * mostPacketsASecond);
        Assert.Equal(HammingLinkCode.None, link.A.Connection.GetStatistics().ReceivingCode);
    }

    private static void DeliverBothWays(SimulatedLink link, int count)
    {
        link.A.Messages = Messages.Mixed(longest: 3000, seed: 1);
        link.B.Messages = Messages.Mixed(longest: 3000, seed: 2);
        link.A.MessagesToSend = link.B.MessagesToSend = count;
        Assert.True(link.Deliver(seconds: 3000), $"{link.A.Connection.Failure} {link.B.Connection.Failure}");
        link.Check();
    }
}
