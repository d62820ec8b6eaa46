using HammingStream.LinkSimulation;

namespace HammingStream.Tests;

/// <summary>Sending, receiving and cancellation, through the public API and real sockets.</summary>
[Trait("DiffersBy", "Runtime")]
public class HammingLinkTests
{
    private const int Mebibyte = 1 << 20;

    [Fact]
    public async Task Messages_from_empty_to_the_largest_go_both_ways_at_once()
    {
        int[] lengths = [0, 1, Mebibyte, 0, 70_000, Mebibyte, 5];
        await using LinkPair pair = await LinkPair.OverTcpAsync();
        await pair.ExchangeAsync(new Messages(1, index => lengths[index]), lengths.Length);
        HammingLinkStatistics statistics = pair.A.GetStatistics();
        Assert.Equal((lengths.Sum(), 0), (statistics.ConfirmedBytes, statistics.UnconfirmedMessages));
    }

    [Fact]
    public async Task A_message_that_is_too_long_for_the_peer_is_refused_and_the_link_goes_on()
    {
        (Stream left, Stream right) = Link.Tcp();
        Task<HammingLink> small = HammingLink.ConnectAsync(right, new HammingLinkOptions { MaxMessageSize = 1 });
        await using var pair = new LinkPair(await HammingLink.ConnectAsync(left), await small);
        Assert.Equal((1, Mebibyte), (pair.A.MaxMessageSize, pair.B.MaxMessageSize));

        ArgumentException refusal = await Assert.ThrowsAsync<ArgumentException>(() => pair.A.SendAsync(new byte[2]).AsTask());
        Assert.Contains("2 bytes is too long: the peer's MaxMessageSize is 1", refusal.Message);
        await pair.ExchangeAsync(Messages.OfLength(1), count: 3);
    }

    [Fact]
    public async Task A_flush_ends_though_the_peer_has_read_nothing()
    {
        await using LinkPair pair = await LinkPair.OverTcpAsync();
        byte[] message = Sample.Bytes(Mebibyte);
        await pair.A.SendAsync(message);
        Array.Clear(message);
        await pair.A.FlushAsync().WaitAsync(Sample.Patience);
        pair.A.Abort();
        Wire.AssertSame(Sample.Bytes(Mebibyte), await pair.B.ReceiveAsync());
    }

    [Fact]
    public async Task A_canceled_call_sends_or_takes_nothing()
    {
        await using LinkPair pair = await LinkPair.OverTcpAsync(new HammingLinkOptions { MaxMessageSize = 100_000 });
        using var cancellation = new CancellationTokenSource();
        Task receiving = pair.A.ReceiveAsync(cancellation.Token).AsTask();

        // The first fills the peer's inbox, and the second our outbox.
        await pair.A.SendAsync(new byte[100_000]);
        await pair.A.SendAsync(new byte[100_000]);
        Task sending = pair.A.SendAsync("canceled"u8.ToArray(), cancellation.Token).AsTask();
        Task flushing = pair.A.FlushAsync(cancellation.Token);
        await cancellation.CancelAsync();
        foreach (Task call in new[] { receiving, sending, flushing })
        {
            await Assert.ThrowsAnyAsync<OperationCanceledException>(() => call);
        }

        await pair.B.SendAsync("kept"u8.ToArray());
        await pair.B.FlushAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => pair.A.ReceiveAsync(cancellation.Token).AsTask());
        Assert.Equal("kept"u8.ToArray(), await pair.A.ReceiveAsync());

        Task completing = pair.A.CompleteAsync();
        Assert.Equal(100_000, (await pair.B.ReceiveAsync()).Length);
        Assert.Equal(100_000, (await pair.B.ReceiveAsync()).Length);
        Assert.Null(await pair.B.ReceiveAsync());
        await completing;
    }

    [Fact]
    public async Task Calls_that_overlap_keep_their_order()
    {
        await using LinkPair pair = await LinkPair.OverTcpAsync();
        var messages = Messages.OfLength(10_000);
        Task<byte[]>[] receives = [.. Enumerable.Range(0, 200).Select(_ => pair.B.ReceiveAsync().AsTask())];
        Task[] sends = [.. Enumerable.Range(0, 200).Select(index => pair.A.SendAsync(messages[index]).AsTask())];
        await pair.A.DisposeAsync();
        await Task.WhenAll(sends);
        for (int index = 0; index < receives.Length; index++)
        {
            Wire.AssertSame(messages[index], await receives[index]);
        }

        Assert.Null(await pair.B.ReceiveAsync());
    }

    [Fact]
    public void Options_refuse_values_out_of_range_and_change_one_at_a_time()
    {
        var options = new HammingLinkOptions();
        Assert.Equal((null, HammingLinkMode.FullDuplex), (options.BaudRate, options.Mode));
        Assert.Equal((TimeSpan.FromSeconds(30), Mebibyte), (options.Timeout, options.MaxMessageSize));
        Assert.Throws<ArgumentOutOfRangeException>("BaudRate", () => options.WithBaudRate(0));
        Assert.Throws<ArgumentOutOfRangeException>("Mode", () => options.WithMode((HammingLinkMode)3));
        Assert.Throws<ArgumentOutOfRangeException>("Timeout", () => options.WithTimeout(TimeSpan.Zero));
        Assert.Throws<ArgumentOutOfRangeException>("MaxMessageSize", () => options.WithMaxMessageSize(0));
        Assert.Throws<ArgumentOutOfRangeException>("MaxMessageSize", () => options.WithMaxMessageSize((1 << 30) + 1));
        Assert.Equal(options with { BaudRate = 1 }, options.WithBaudRate(1));

        Assert.Equal((null, null, 64 * 1024), (options.ConnectTimeout, options.KeepAliveInterval, options.SendBufferSize));
        Assert.Throws<ArgumentOutOfRangeException>("ConnectTimeout", () => options.WithConnectTimeout(TimeSpan.Zero));
        Assert.Throws<ArgumentOutOfRangeException>("KeepAliveInterval", () => options.WithKeepAliveInterval(TimeSpan.MinValue));
        Assert.Throws<ArgumentOutOfRangeException>("SendBufferSize", () => options.WithSendBufferSize(0));
        Assert.Throws<ArgumentOutOfRangeException>("SendBufferSize", () => options.WithSendBufferSize((1 << 30) + 1));
        Assert.Equal(Timeout.InfiniteTimeSpan, options.WithKeepAliveInterval(Timeout.InfiniteTimeSpan).KeepAliveInterval);
        Assert.NotNull(options.WithStrayBytesCallback(_ => { }).StrayBytesCallback);
    }

    [Fact]
    public async Task The_largest_options_work()
    {
        var options = new HammingLinkOptions { BaudRate = int.MaxValue, Timeout = TimeSpan.MaxValue, MaxMessageSize = 1 << 30 };
        options = options with { ConnectTimeout = TimeSpan.MaxValue, KeepAliveInterval = TimeSpan.MaxValue, SendBufferSize = 1 << 30 };
        await using LinkPair pair = await LinkPair.OverTcpAsync(options);
        Assert.Equal(1 << 30, pair.A.MaxMessageSize);
        await pair.ExchangeAsync(Messages.Mixed(longest: 5000), count: 20);
    }
}
