using HammingStream.Link.Protocol;
using HammingStream.LinkSimulation;

namespace HammingStream.Tests;

/// <summary>Outages, restarts and closing, on a simulated clock.</summary>
public class LinkFailureTests
{
    private const double Timeout = 30;

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void An_outage_just_shorter_than_the_timeout_is_reported_and_loses_nothing(bool isShared, bool isIdle)
    {
        for (int seed = 1; seed <= 10; seed++)
        {
            var link = new SimulatedLink(NoisyLine(isShared), seed);
            link.A.MessagesToSend = link.B.MessagesToSend = isIdle ? 0 : 30;
            Assert.True(link.Connect());
            link.Run(seed * 0.19);
            link.SetCut(true);
            link.Run(6);
            Assert.True(link.A.Connection.IsSilent && link.B.Connection.IsSilent);
            link.Run(Timeout - 6.01);

            link.SetCut(false);
            link.A.MessagesToSend = link.B.MessagesToSend = 31;
            Assert.True(link.Deliver(seconds: 60));
            Assert.False(link.A.Connection.IsSilent || link.B.Connection.IsSilent);
            link.Check();
        }
    }

    [Theory]
    [InlineData(300)]
    [InlineData(1200)]
    [InlineData(115_200)]
    public void An_outage_of_one_direction_just_shorter_than_the_timeout_loses_nothing(int baudRate)
    {
        for (int seed = 1; seed <= 10; seed++)
        {
            var link = new SimulatedLink(new LineModel { BaudRate = baudRate, Delay = 0.4 }, seed);
            link.A.MessagesToSend = 500;
            Assert.True(link.Connect());
            link.Run(5 + (seed * 0.19));
            link.Wires[0].IsCut = true;
            link.Run(Timeout - 0.01);
            link.Wires[0].IsCut = false;
            link.Run(Timeout);
            Assert.True(link.A.IsUp && link.B.IsUp, $"Seed {seed}: {link.A.Connection.Failure}");
            link.Check();
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void With_no_timeout_an_outage_can_outlast_every_packet_number(bool isShared)
    {
        var link = new SimulatedLink(
            NoisyLine(isShared), seed: 1, (_, options) => new LinkSettings(options with { Timeout = System.Threading.Timeout.InfiniteTimeSpan }));
        link.A.MessagesToSend = link.B.MessagesToSend = 30;
        link.Run(1);
        link.SetCut(true);
        link.Run(1000);
        link.SetCut(false);
        Assert.True(link.Deliver(seconds: 15));
        link.Check();
    }

    [Theory]
    [InlineData(false, true, true)]
    [InlineData(false, true, false)]
    [InlineData(true, true, true)]
    [InlineData(true, true, false)]
    [InlineData(true, false, true)]
    public void A_longer_outage_times_out_at_both_ends_even_if_one_direction_works(bool isShared, bool cutsFirst, bool cutsSecond)
    {
        var link = new SimulatedLink(NoisyLine(isShared));
        link.A.MessagesToSend = 1000;
        link.Run(2);
        link.Wires[0].IsCut = cutsFirst;
        link.Wires[1].IsCut = cutsSecond;
        link.Run(Timeout + 4);
        Assert.Equal(Failure.TimedOut(Timeout), link.A.Connection.Failure);
        Assert.Equal(Failure.TimedOut(Timeout), link.B.Connection.Failure);
        link.Check();
    }

    [Theory]
    [InlineData(false, 0)]
    [InlineData(true, 0)]
    [InlineData(true, 1)]
    public void Data_that_never_gets_through_times_out_although_the_peer_answers(bool isShared, int side)
    {
        SimulatedLink link = StallData(isShared, side);
        link.Run(Timeout + 4);
        Assert.Equal(Failure.DataStalled(Timeout), link[side].Connection.Failure);
        Assert.Equal(Failure.PeerClosed, link[1 - side].Connection.Failure);
        link.Check();
    }

    [Theory]
    [InlineData(false, 0)]
    [InlineData(true, 0)]
    [InlineData(true, 1)]
    public void A_stall_just_shorter_than_the_timeout_loses_nothing(bool isShared, int side)
    {
        SimulatedLink link = StallData(isShared, side);
        link.Run(Timeout - 0.01);
        link.Tamper = (_, packet) => packet;
        Assert.True(link.Deliver(seconds: 5));
        link.Check();
    }

    [Theory]
    [InlineData(false, 0)]
    [InlineData(true, 0)]
    [InlineData(true, 1)]
    public void A_restart_at_any_moment_is_noticed_and_the_next_connection_is_whole(bool isShared, int side)
    {
        // From before the first hello until well into the data.
        for (int moment = 0; moment < 100; moment++)
        {
            var link = new SimulatedLink(NoisyLine(isShared), seed: moment);
            link.A.MessagesToSend = link.B.MessagesToSend = 3;
            link.Run(moment * moment * 0.00005);
            SimulatedEnd survivor = link[1 - side];
            SimulatedEnd dead = link[side];
            SimulatedEnd reborn = link.Restart(side);
            Assert.True(link.RunUntil(() => reborn.IsUp || survivor.Connection.Failure is not null, seconds: 10));

            if (survivor.Connection.Failure is { } failure)
            {
                Assert.Equal(HammingLinkError.PeerRestarted, failure.Error);
                Assert.False(reborn.Connection.HasConnected);
                survivor.CheckAgainst(dead);
                dead.CheckAgainst(survivor);
                link.Restart(1 - side);
            }
            else
            {
                Assert.Equal((0, 0), (dead.Received.Count, dead.Confirmed));
            }

            link.A.MessagesToSend = link.B.MessagesToSend = 3;
            Assert.True(link.Deliver(seconds: 20));
            link.Check();
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Ends_that_restart_again_and_again_settle_on_one_connection(bool isShared)
    {
        var link = new SimulatedLink(NoisyLine(isShared));
        var random = new Random(1);
        for (int restart = 0; restart < 200; restart++)
        {
            link.Restart(random.Next(2));
            link.RunUntil(ReconnectWhateverFailed, random.NextDouble() * 0.1);
        }

        link.RunUntil(ReconnectWhateverFailed, seconds: 10);
        link.A.MessagesToSend = link.B.MessagesToSend = 3;
        Assert.True(link.Deliver(seconds: 10));
        link.Check();

        bool ReconnectWhateverFailed()
        {
            foreach (int side in Enumerable.Range(0, 2).Where(side => link[side].Connection.Failure is not null))
            {
                link.Restart(side);
            }

            return false;
        }
    }

    [Theory]
    [InlineData(false, 0)]
    [InlineData(true, 0)]
    [InlineData(true, 1)]
    public void An_end_that_closes_tells_its_peer_at_once(bool isShared, int side)
    {
        var link = new SimulatedLink(NoisyLine(isShared));
        link.A.MessagesToSend = link.B.MessagesToSend = 1000;
        link.Run(2);
        link[side].Connection.Close(Failure.Closed);
        link.Run(1.5);
        Assert.True(link[side].Connection.IsFinished);
        Assert.Equal(HammingLinkError.PeerClosed, link[1 - side].Connection.Failure?.Error);
        Assert.False(link[1 - side].Connection.Inbox.HasEndMarker);
        link.Check();
    }

    [Fact]
    public void A_peer_that_sends_too_long_a_message_is_refused_by_name()
    {
        var link = new SimulatedLink(LineModel.Clean, seed: 1, (_, options) => new LinkSettings(options with { MaxMessageSize = 100 }));
        link.A.Messages = new Messages(1, index => 100 + index);
        link.A.MessagesToSend = 2;
        link.Run(1);
        Assert.Equal(HammingLinkError.ProtocolViolation, link.B.Connection.Failure?.Error);
        Assert.Contains("101 bytes, which is too long", link.B.Connection.Failure.Message);
        Assert.Equal([link.A.Messages[0]], link.B.Received);
    }

    [Fact]
    public void A_connection_that_is_held_takes_no_data_until_it_is_let_go()
    {
        var link = new SimulatedLink(LineModel.Clean);
        link.B.Connection.IsHeld = true;
        link.A.MessagesToSend = 3;
        link.Run(2 * Timeout);
        Assert.Equal((true, 0), (link.A.IsUp, link.A.Confirmed));

        link.B.Connection.IsHeld = false;
        Assert.True(link.Deliver(seconds: 1));
        link.Check();
    }

    [Fact]
    public void What_is_unread_does_not_grow_with_each_new_connection()
    {
        const int MostUnread = 100;
        var link = new SimulatedLink(
            new LineModel { BaudRate = 1_000_000 }, seed: 1, (_, options) => new LinkSettings(options with { MaxMessageSize = 1024 }));
        int confirmed = 0;
        for (int connection = 0; connection < 5; connection++)
        {
            link.A.MessagesToSend = int.MaxValue;
            link.B.IsReading = false;
            link.Run(seconds: 3);
            confirmed += link.A.Confirmed;

            Inbox unread = link.B.Connection.Inbox;
            link.Restart(0);
            link.Restart(1).Connection.Inbox.Inherit(unread);
        }

        Assert.InRange(confirmed, 64, MostUnread);

        link.A.MessagesToSend = 1;
        Assert.True(link.Deliver(seconds: 3));
        Assert.Equal(confirmed + 1, link.B.Received.Count);
    }

    /// <summary>Has a side send a message with a byte that the line swallows wherever it is the message's.</summary>
    private static SimulatedLink StallData(bool isShared, int side)
    {
        // Code 7 scrambles the data, which would then get past this filter.
        var line = new LineModel { IsShared = isShared, HasEcho = isShared };
        var link = new SimulatedLink(line, seed: 1, (_, options) => new LinkSettings(options) { HasReedSolomon = false });
        Assert.True(link.Connect());
        link[side].Messages = Messages.OfLength(10);
        link[side].MessagesToSend = 1;
        byte[] message = link[side].Messages[0][..4];
        link.Tamper = (_, packet) => packet.AsSpan().IndexOf(message) is >= 0 and int at ? packet.Without(at, 1) : packet;
        return link;
    }

    private static LineModel NoisyLine(bool isShared) => new() { FlipRate = 3e-3, SlipRate = 1e-3, IsShared = isShared, HasEcho = isShared };
}
