using System.Collections.Concurrent;
using System.Net.Sockets;
using HammingStream.LinkSimulation;

namespace HammingStream.Tests;

/// <summary>A link that opens its own line.</summary>
[Trait("DiffersBy", "Runtime")]
public class LinkReopeningTests
{
    private static readonly IOException NoSuchPort = new("No such port.");

    [Fact]
    public async Task Replugs_in_the_middle_of_traffic_lose_nothing_and_every_stream_is_closed()
    {
        var cable = new Cable { WritesPerPlug = 5 };
        await using (LinkPair pair = await cable.ConnectAsync(new HammingLinkOptions()))
        {
            Task closed = pair.A.Closed;
            await pair.ExchangeAsync(Messages.Mixed(longest: 3000), count: 200);
            Assert.False(closed.IsCompleted);
        }

        Assert.True(cable.Opened.Count > 4, $"Only {cable.Opened.Count} streams were opened.");
        Assert.All(cable.Opened, stream => Assert.False(stream.CanRead));
    }

    [Fact]
    public async Task A_line_that_stays_away_fails_the_connection_with_its_cause_and_can_come_back()
    {
        var cable = new Cable();
        await using LinkPair pair =
            await cable.ConnectAsync(new() { Timeout = TimeSpan.FromSeconds(1), ConnectTimeout = Timeout.InfiniteTimeSpan });
        cable.Unplug();
        await pair.A.SendAsync(new byte[1]);
        var failure = await Assert.ThrowsAsync<HammingLinkException>(() => pair.A.FlushAsync().WaitAsync(Sample.Patience));
        await Assert.ThrowsAsync<HammingLinkException>(() => pair.B.Closed.WaitAsync(Sample.Patience));
        Assert.Equal((HammingLinkError.LineFailed, NoSuchPort, 1), (failure.Error, failure.InnerException, failure.UnconfirmedMessages));

        cable.IsUnplugged = false;
        await Task.WhenAll(pair.A.ReconnectAsync(), pair.B.ReconnectAsync()).WaitAsync(Sample.Patience);
        await pair.ExchangeAsync(Messages.OfLength(10), count: 2);
    }

    [Fact]
    public async Task A_socket_that_has_died_with_no_error_is_replaced_after_a_timeout()
    {
        (Stream deadLeft, Stream deadRight) = Link.Tcp();
        (Stream left, Stream right) = Link.Tcp();
        using Stream staysOpen = deadRight;
        var sockets = new Queue<Stream>([deadLeft, left]);
        var options = new HammingLinkOptions { Timeout = TimeSpan.FromSeconds(1), ConnectTimeout = Sample.Patience };
        bool isCut = false;
        var cutLine = new QuirkyLine(deadRight) { BeforeWrite = () => ObjectDisposedException.ThrowIf(isCut, deadRight) };
        Task<HammingLink> connecting = HammingLink.ConnectAsync(_ => new(sockets.Dequeue()), options);
        await using HammingLink lostPeer = await HammingLink.ConnectAsync(cutLine, leaveOpen: true);
        await using HammingLink link = await connecting;
        isCut = true;
        var failure = await Assert.ThrowsAsync<HammingLinkException>(() => link.Closed.WaitAsync(Sample.Patience));
        Assert.Equal(HammingLinkError.TimedOut, failure.Error);

        Task reconnecting = link.ReconnectAsync();
        await using HammingLink peer = await HammingLink.ConnectAsync(right);
        await reconnecting;
        await link.SendAsync(new byte[] { 7 });
        Assert.Equal(new byte[] { 7 }, await peer.ReceiveAsync());
    }

    [Fact]
    public async Task A_line_that_never_opens_is_tried_with_a_growing_wait_and_then_reported()
    {
        int tries = 0;
        ValueTask<Stream> Open(CancellationToken cancellationToken)
        {
            tries++;
            throw NoSuchPort;
        }

        var options = new HammingLinkOptions { ConnectTimeout = TimeSpan.FromSeconds(1) };
        var failure = await Assert.ThrowsAsync<HammingLinkException>(() => HammingLink.ConnectAsync(Open, options));
        Assert.Equal((HammingLinkError.LineFailed, NoSuchPort), (failure.Error, failure.InnerException));
        Assert.InRange(tries, 2, 12);
    }

    [Fact]
    public async Task An_opening_that_blocks_stops_no_timeout_and_its_late_stream_is_closed()
    {
        (Stream left, Stream right) = Link.Tcp();
        using Stream closesRight = right;
        ValueTask<Stream> Open(CancellationToken cancellationToken)
        {
            cancellationToken.WaitHandle.WaitOne();
            return new(left);
        }

        var options = new HammingLinkOptions { ConnectTimeout = TimeSpan.FromMilliseconds(100) };
        await Assert.ThrowsAsync<HammingLinkException>(() => HammingLink.ConnectAsync(Open, options));
        Assert.Empty(await right.ReadToEndAsync().WaitAsync(Sample.Patience));
    }

    /// <summary>Gives each end its half of a new connection, whenever it asks.</summary>
    private sealed class Cable
    {
        private readonly Queue<NetworkStream>[] _unclaimed = [[], []];

        public int WritesPerPlug { get; init; } = int.MaxValue;

        public bool IsUnplugged { get; set; }

        public ConcurrentQueue<Stream> Opened { get; } = [];

        public async Task<LinkPair> ConnectAsync(HammingLinkOptions options)
        {
            Task<HammingLink> first = HammingLink.ConnectAsync(_ => new(Open(side: 0)), options);
            Task<HammingLink> second = HammingLink.ConnectAsync(_ => new(Open(side: 1)), options);
            return new LinkPair(await first, await second);
        }

        public void Unplug()
        {
            IsUnplugged = true;
            Opened.Last().Dispose();
        }

        private QuirkyLine Open(int side)
        {
            lock (_unclaimed)
            {
                if (IsUnplugged)
                {
                    throw NoSuchPort;
                }

                if (_unclaimed[side].Count == 0)
                {
                    (NetworkStream left, NetworkStream right) = Link.Tcp();
                    _unclaimed[0].Enqueue(left);
                    _unclaimed[1].Enqueue(right);
                }

                NetworkStream stream = _unclaimed[side].Dequeue();
                Opened.Enqueue(stream);
                int writes = 0;
                return new QuirkyLine(stream) { BeforeWrite = () => ObjectDisposedException.ThrowIf(++writes > WritesPerPlug, stream) };
            }
        }
    }
}
