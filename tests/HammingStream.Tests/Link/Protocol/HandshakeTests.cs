using HammingStream.Link.Packets;
using HammingStream.Link.Protocol;
using HammingStream.LinkSimulation;

namespace HammingStream.Tests;

[Trait("DiffersBy", "Runtime")]
public class HandshakeTests
{
    private const double Timeout = 30;

    private static readonly Dictionary<string, Func<byte, byte[]>> Spoilers = new()
    {
        ["XON/XOFF"] = value => value is 0x11 or 0x13 ? [] : [value],
        ["LF to CR LF"] = value => value == '\n' ? [(byte)'\r', value] : [value],
        ["CR to LF"] = value => [value == '\r' ? (byte)'\n' : value],
        ["no CR"] = value => value == '\r' ? [] : [value],
        ["no NUL"] = value => value == 0 ? [] : [value],
        ["7 bits"] = value => [(byte)(value & 0x7F)],
        ["Telnet"] = value => value == 0xFF ? [value, value] : [value],
    };

    public static TheoryData<string> SpoilerNames => [.. Spoilers.Keys];

    [Theory]
    [InlineData(false, 0)]
    [InlineData(true, 0)]
    [InlineData(true, 1)]
    public void Either_end_may_start_first_on_the_noisiest_line(bool isShared, int lateSide)
    {
        for (int seed = 0; seed < 50; seed++)
        {
            var link = new SimulatedLink(new LineModel { FlipRate = 2e-2, IsShared = isShared, HasEcho = isShared }, seed);
            link.SetCut(true);
            link.Run(seed * 0.1);
            link.SetCut(false);
            link.Restart(lateSide);
            Assert.True(link.Connect(seconds: 20));
        }
    }

    [Theory]
    [MemberData(nameof(SpoilerNames))]
    public void A_line_that_spoils_bytes_in_one_direction_fails_at_once_at_both_ends(string name)
    {
        for (int seed = 0; seed < 20; seed++)
        {
            bool isShared = seed % 2 == 1;
            int spoiledSide = seed / 2 % 2;
            var link = new SimulatedLink(new LineModel { IsShared = isShared, HasEcho = isShared }, seed);
            link.Tamper = (side, packet) => side == spoiledSide ? [.. packet.SelectMany(Spoilers[name])] : packet;
            link.Run(seconds: 4);
            AssertBothFailed(link, HammingLinkError.LineSpoilsBytes);
            Assert.Contains("XON/XOFF", link.A.Connection.Failure.Message);
        }
    }

    [Theory]
    [InlineData(HammingLinkMode.FullDuplex, HammingLinkMode.Primary)]
    [InlineData(HammingLinkMode.FullDuplex, HammingLinkMode.Secondary)]
    [InlineData(HammingLinkMode.Primary, HammingLinkMode.Primary)]
    [InlineData(HammingLinkMode.Secondary, HammingLinkMode.Secondary)]
    public void Modes_that_do_not_go_together_are_named_at_both_ends(HammingLinkMode first, HammingLinkMode second)
    {
        foreach (LineModel line in new[] { LineModel.Clean, LineModel.Clean.AsHalfDuplex() })
        {
            var link = new SimulatedLink(line, seed: 1, (side, options) => new LinkSettings(options with { Mode = side == 0 ? first : second }));
            link.Run(seconds: 3);
            AssertBothFailed(link, HammingLinkError.WrongMode);
            Assert.Contains($"is {first}, and the peer's is {second}", link.A.Connection.Failure.Message);
        }
    }

    [Fact]
    public void A_peer_of_another_version_is_named_once_it_echoes()
    {
        var connection = new Connection(new LinkSettings(new HammingLinkOptions()), id: 1);
        connection.Receive(Bytes(PeerHello with { Version = 2 }), now: 0);
        Assert.Null(connection.Failure);

        connection.Receive(Bytes(PeerHello with { Version = 2, Echo = 1, Address = 5 }), now: 0);
        Assert.Equal(HammingLinkError.WrongVersion, connection.Failure?.Error);
        Assert.Contains("version 2", connection.Failure.Message);
    }

    [Fact]
    public void A_hello_is_believed_only_if_it_echoes_and_has_no_address()
    {
        var connection = new Connection(new LinkSettings(new HammingLinkOptions()), id: 1);
        connection.Receive(Bytes(PeerHello with { Echo = 3, IsConnected = true }), now: 0);
        connection.Receive(Bytes(PeerHello with { Echo = 1, Address = 5 }), now: 0);
        Assert.False(connection.HasConnected);

        connection.Receive(Bytes(PeerHello with { Echo = 1 }), now: 0);
        connection.Receive(Bytes(PeerHello with { Id = 9, Echo = 3, Version = 2, HearsSpoiledBytes = true }), now: 0);
        Assert.Equal((true, null), (connection.HasConnected, connection.Failure));
    }

    [Fact]
    public void A_timeout_says_how_far_the_handshake_got()
    {
        Assert.Equal(HammingLinkError.TimedOut, FailureAfterHearing([]).Error);
        Assert.Contains("Nothing was heard in 30 s", FailureAfterHearing([]).Message);
        Assert.Equal(Failure.NoPacketHeard, FailureAfterHearing(Sample.Bytes(100_000)));
        Assert.Equal(Failure.NoPacketHeard, FailureAfterHearing(new byte[100_000]));
        Assert.Equal(Failure.OnlyEchoHeard, FailureAfterHearing(Bytes(PeerHello with { Id = 1 })));
        Assert.Equal(Failure.NotHeardByPeer, FailureAfterHearing(Bytes(PeerHello)));
        Assert.Equal(HammingLinkError.WrongVersion, FailureAfterHearing(Bytes(PeerHello with { Version = 2 })).Error);
        Assert.Equal(Failure.UnusableLimits, FailureAfterHearing(Bytes(PeerHello with { Echo = 1, PacketLimit = 63 })));
        Assert.Equal(Failure.UnusableLimits, FailureAfterHearing(Bytes(PeerHello with { Echo = 1, MessageLimit = 0 })));
    }

    [Fact]
    public void One_hello_with_a_flip_in_its_test_bytes_is_put_down_to_noise_first()
    {
        const int FirstTestBit = 8 * (PacketHeader.Length + 1);
        Assert.Equal(Failure.TestBytesNeverIntact, FailureAfterHearing(Bytes(PeerHello).Flipped(FirstTestBit)));
    }

    [Theory]
    [InlineData(HammingLinkMode.FullDuplex)]
    [InlineData(HammingLinkMode.Primary)]
    [InlineData(HammingLinkMode.Secondary)]
    public void Hellos_that_nothing_answers_leave_a_bootloader_time_to_give_up(HammingLinkMode mode)
    {
        const double SilenceNeeded = 9.5;
        var link = new SimulatedLink(LineModel.Clean, seed: 1, (side, options) =>
            new LinkSettings(options with { Mode = side == 0 ? mode : Handshake.CounterpartOf(mode) }));
        link.SetCut(true);
        Assert.True(link.RunUntil(() => link.Now > link.Wires[0].FreeAt + SilenceNeeded, seconds: 20));

        // A peer that starts in the silence is answered at once.
        link.SetCut(false);
        link.Restart(1);
        Assert.True(link.Connect(seconds: 1.5));
    }

    [Theory]
    [InlineData(5, 60)]
    [InlineData(60, 5)]
    public void Waiting_for_a_peer_and_losing_one_each_have_their_own_timeout(int connectTimeout, int timeout)
    {
        var link = new SimulatedLink(LineModel.Clean, seed: 1, (_, options) => new LinkSettings(
            options with { ConnectTimeout = TimeSpan.FromSeconds(connectTimeout), Timeout = TimeSpan.FromSeconds(timeout) }));
        Assert.True(link.Connect());
        link.SetCut(true);
        link.Run(seconds: 0.1);
        link.Restart(1);

        link.Run(seconds: 10);
        Assert.Equal(timeout < 10 ? Failure.TimedOut(timeout) : null, link.A.Connection.Failure);
        Assert.Equal(connectTimeout < 10 ? Failure.NothingHeard(connectTimeout) : null, link.B.Connection.Failure);
    }

    [Theory]
    [InlineData("3e-3")]
    [InlineData("2e-2")]
    [InlineData("slips")]
    [InlineData("UART")]
    [Trait("Length", "Long")]
    public void An_end_that_hears_its_own_damaged_hellos_for_days_does_not_blame_the_line(string noise)
    {
        const int HellosInTwoDays = 250_000;
        var options = new HammingLinkOptions { Mode = HammingLinkMode.Primary, Timeout = System.Threading.Timeout.InfiniteTimeSpan };
        var connection = new Connection(new LinkSettings(options), id: 0x9E37_79B9);
        var line = new LineNoise(LineModel.Named(noise), seed: 1);
        byte[] hello = Bytes(PeerHello with { Id = 0x9E37_79B9 });
        List<byte> echo = [];
        for (int count = 0; count < HellosInTwoDays; count++)
        {
            echo.Clear();
            Array.ForEach(hello, value => line.Pass(value, echo));
            connection.Receive([.. echo], now: count);
        }

        Assert.Null(connection.Failure);
    }

    private static Hello PeerHello => new() { Id = 2, PacketLimit = Hello.MinPacketLimit, MessageLimit = 1 };

    private static byte[] Bytes(Hello hello)
    {
        byte[] line = new byte[PacketHeader.MaxPacketLength];
        return line[..hello.Write(line)];
    }

    private static Failure FailureAfterHearing(byte[] bytes)
    {
        var connection = new Connection(new LinkSettings(new HammingLinkOptions()), id: 1);
        connection.Receive(bytes, now: 0);
        connection.Advance(Timeout);
        return connection.Failure;
    }

    private static void AssertBothFailed(SimulatedLink link, HammingLinkError error)
    {
        Assert.Equal((error, error), (link.A.Connection.Failure?.Error, link.B.Connection.Failure?.Error));
        Assert.False(link.A.Connection.HasConnected || link.B.Connection.HasConnected);
    }
}
