using System.Threading.Channels;
using HammingStream.LinkSimulation;

namespace HammingStream.Tests;

/// <summary>Completion, disposal, failure and reconnection, through the public API.</summary>
[Trait("DiffersBy", "Runtime")]
public class LinkEndingTests
{
    private static readonly LineModel FastLine = new() { BaudRate = 1_000_000, Delay = 0 };
    private static readonly HammingLinkOptions Impatient = new() { Timeout = TimeSpan.FromMilliseconds(200) };
    private static readonly byte[] Hi = [1, 2];

    [Fact]
    public async Task After_completion_nothing_can_be_sent_and_receiving_goes_on()
    {
        await using LinkPair pair = await LinkPair.OverTcpAsync();
        await pair.A.CompleteAsync();
        await pair.A.CompleteAsync();
        await Assert.ThrowsAsync<InvalidOperationException>(() => pair.A.SendAsync(Hi).AsTask());
        Assert.Null(await pair.B.ReceiveAsync());
        Assert.Null(await pair.B.ReceiveAsync());
        await pair.B.SendAsync(Hi);
        Assert.Equal(Hi, await pair.A.ReceiveAsync());
    }

    [Theory]
    [InlineData(HammingLinkMode.FullDuplex)]
    [InlineData(HammingLinkMode.Primary)]
    public async Task Disposal_delivers_completes_and_tells_the_peer(HammingLinkMode mode)
    {
        await using LinkPair pair = await LinkPair.ConnectAsync(
            PacedStream.CreatePair(FastLine), new HammingLinkOptions { Mode = mode }, leaveOpen: false);
        Task<byte[]> pending = pair.B.ReceiveAsync().AsTask();
        await pair.B.SendAsync(Sample.Bytes(10_000));
        pair.B.Dispose();
        pair.B.Dispose();
        await AssertFailsAsync(HammingLinkError.Aborted, pending);
        await Assert.ThrowsAsync<ObjectDisposedException>(() => pair.B.SendAsync(Hi).AsTask());

        Assert.Equal(Sample.Bytes(10_000), await pair.A.ReceiveAsync());
        Assert.Null(await pair.A.ReceiveAsync());
        await pair.A.CompleteAsync();
        await AssertFailsAsync(HammingLinkError.PeerClosed, pair.A.SendAsync(Hi).AsTask());
    }

    [Fact]
    public async Task After_an_abort_the_peer_gets_an_error_and_no_end_marker()
    {
        await using LinkPair pair = await LinkPair.ConnectAsync(Link.Tcp());
        await pair.A.SendAsync(Hi);
        await pair.A.FlushAsync();
        pair.A.Abort();
        await AssertFailsAsync(HammingLinkError.Aborted, pair.A.SendAsync(Hi).AsTask());
        await pair.A.DisposeAsync();
        Assert.Equal(Hi, await pair.B.ReceiveAsync());
        await AssertFailsAsync(HammingLinkError.PeerClosed, pair.B.ReceiveAsync().AsTask());
    }

    [Fact]
    public async Task Disposal_throws_if_the_peer_takes_no_more_and_messages_are_left()
    {
        await using LinkPair pair = await LinkPair.OverTcpAsync(new HammingLinkOptions { MaxMessageSize = 100_000 });
        await pair.A.SendAsync(new byte[100_000]);
        await pair.A.FlushAsync();
        await pair.A.SendAsync(new byte[100_000]);
        Stream stream = pair.A.AsStream();
        stream.WriteTimeout = 100;
        HammingLinkException loss = Assert.Throws<HammingLinkException>(stream.Dispose);
        Assert.Equal((HammingLinkError.TimedOut, 1), (loss.Error, loss.UnconfirmedMessages));
    }

    [Fact]
    [Trait("Length", "Long")]
    public async Task Disposal_waits_for_a_line_on_which_a_packet_takes_seconds()
    {
        var line = new LineModel { BaudRate = 300 };
        await using LinkPair pair = await LinkPair.ConnectAsync(PacedStream.CreatePair(line), new() { BaudRate = line.BaudRate });
        await pair.A.SendAsync(Sample.Bytes(100));
        await pair.A.DisposeAsync();
        Assert.Equal(Sample.Bytes(100), await pair.B.ReceiveAsync());
    }

    [Fact]
    public async Task Disposal_is_quiet_if_only_the_end_marker_is_unconfirmed()
    {
        (PacedStream left, PacedStream right) = PacedStream.CreatePair(FastLine);
        await using LinkPair pair = await LinkPair.ConnectAsync((left, right));
        left.IsCut = true;
        Stream stream = pair.A.AsStream();
        stream.WriteTimeout = 100;
        Assert.Null(await Record.ExceptionAsync(() => stream.DisposeAsync().AsTask()));
    }

    [Fact]
    public async Task After_a_restart_whole_messages_are_read_and_then_every_call_throws_until_a_reconnection()
    {
        (PacedStream left, PacedStream right) = PacedStream.CreatePair(FastLine);
        using Stream closesLeft = left, closesRight = right;
        await using LinkPair pair = await LinkPair.ConnectAsync((left, right), leaveOpen: true);
        await pair.B.SendAsync(Hi);
        await pair.B.FlushAsync();
        await VanishAsync(pair.B, right);
        await pair.A.SendAsync(Hi);
        await pair.A.SendAsync(Hi);

        await using var next = new LinkPair(pair.A, await HammingLink.ConnectAsync(right, leaveOpen: true));
        await next.B.SendAsync("new"u8.ToArray());
        Assert.Equal(Hi, await pair.A.ReceiveAsync());
        foreach (Task call in new[] { pair.A.ReceiveAsync().AsTask(), pair.A.SendAsync(Hi).AsTask(), pair.A.FlushAsync(), pair.A.CompleteAsync() })
        {
            Assert.Equal(2, (await AssertFailsAsync(HammingLinkError.PeerRestarted, call)).UnconfirmedMessages);
        }

        await Task.WhenAll(pair.A.ReconnectAsync(), pair.A.ReconnectAsync());
        Assert.Equal("new"u8.ToArray(), await pair.A.ReceiveAsync());
        await pair.A.ReconnectAsync();
        await next.ExchangeAsync(Messages.Mixed(longest: 1000), count: 10);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Unread_messages_outlive_a_reconnection_but_never_join_another_stream(bool usesStream)
    {
        await using LinkPair pair = await LinkPair.OverTcpAsync();
        Stream old = usesStream ? pair.A.AsStream(leaveOpen: true) : null;
        await pair.B.SendAsync(Hi);
        await pair.B.CompleteAsync();
        pair.A.Abort();
        Task reconnecting = pair.A.ReconnectAsync();
        await AssertFailsAsync(HammingLinkError.PeerClosed, pair.B.ReceiveAsync().AsTask());
        await Task.WhenAll(reconnecting, pair.B.ReconnectAsync()).WaitAsync(Sample.Patience);

        await pair.B.SendAsync("new"u8.ToArray());
        Assert.Equal(Hi, usesStream ? await old.ReadToEndAsync() : await pair.A.ReceiveAsync());
        Assert.Equal("new"u8.ToArray(), await pair.A.ReceiveAsync());
    }

    [Fact]
    public async Task A_reconnection_throws_once_for_a_loss_that_no_call_has_reported()
    {
        (PacedStream left, PacedStream right) = PacedStream.CreatePair(FastLine);
        using Stream closesLeft = left, closesRight = right;
        await using LinkPair pair = await LinkPair.ConnectAsync((left, right), leaveOpen: true);
        await pair.B.CompleteAsync();
        await VanishAsync(pair.B, right);
        await pair.A.SendAsync(Hi);
        await using var next = new LinkPair(pair.A, await HammingLink.ConnectAsync(right, leaveOpen: true));

        Assert.Null(await pair.A.ReceiveAsync());
        Assert.Equal(1, (await AssertFailsAsync(HammingLinkError.PeerRestarted, pair.A.ReconnectAsync())).UnconfirmedMessages);
        await pair.A.ReconnectAsync();
        await next.ExchangeAsync(Messages.OfLength(10), count: 2);
    }

    [Fact]
    public async Task A_reconnection_ends_a_connection_only_once_the_program_has_read_the_end_of_it()
    {
        await using LinkPair pair = await LinkPair.OverTcpAsync();
        await pair.B.CompleteAsync();
        await pair.A.ReconnectAsync();
        await pair.A.SendAsync(Hi);

        Assert.Null(await pair.A.ReceiveAsync());
        Task reconnecting = pair.A.ReconnectAsync();
        Assert.Equal(Hi, await pair.B.ReceiveAsync());
        Assert.Null(await pair.B.ReceiveAsync());
        await Task.WhenAll(reconnecting, pair.B.ReconnectAsync()).WaitAsync(Sample.Patience);
        await pair.ExchangeAsync(Messages.OfLength(10), count: 2);
    }

    [Fact]
    public async Task An_event_tells_of_silence_and_of_its_end_and_nothing_is_lost()
    {
        (PacedStream left, PacedStream right) = PacedStream.CreatePair(FastLine);
        await using LinkPair pair = await LinkPair.ConnectAsync((left, right));
        var states = Channel.CreateUnbounded<HammingLineState>();
        pair.A.LineStateChanged += (_, state) => states.Writer.TryWrite(state);
        pair.A.LineStateChanged += (_, _) => throw new InvalidOperationException("A handler's fault.");
        left.IsCut = true;
        await pair.A.SendAsync(Hi);
        Assert.Equal(HammingLineState.Silent, await states.Reader.ReadAsync());
        Assert.True(pair.A.GetStatistics().IsSilent);

        left.IsCut = false;
        Assert.Equal(HammingLineState.Alive, await states.Reader.ReadAsync());
        Assert.Equal(Hi, await pair.B.ReceiveAsync());
    }

    [Fact]
    public async Task A_line_that_ends_fails_the_link_for_good()
    {
        (Stream left, Stream right) = Link.Tcp();
        await using LinkPair pair = await LinkPair.ConnectAsync((left, right));
        right.Dispose();
        await AssertFailsAsync(HammingLinkError.LineFailed, pair.A.ReceiveAsync().AsTask());
        await AssertFailsAsync(HammingLinkError.LineFailed, pair.A.ReconnectAsync());
    }

    [Fact]
    public async Task A_line_that_throws_after_the_peer_has_completed_is_still_a_fault()
    {
        (Stream left, Stream right) = Link.Tcp();
        using var unplugged = new CancellationTokenSource();
        var line = new QuirkyLine(left) { BeforeWrite = unplugged.Token.ThrowIfCancellationRequested };
        await using LinkPair pair = await LinkPair.ConnectAsync((line, right));
        await pair.B.CompleteAsync();
        await unplugged.CancelAsync();
        await AssertFailsAsync(HammingLinkError.LineFailed, pair.A.CompleteAsync());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_connection_that_is_not_made_closes_the_line_unless_it_is_to_be_left_open(bool leaveOpen)
    {
        (Stream left, Stream right) = Link.Tcp();
        using Stream closesLeft = left, closesRight = right;
        await AssertFailsAsync(HammingLinkError.TimedOut, HammingLink.ConnectAsync(left, Impatient, leaveOpen));
        Assert.Equal(leaveOpen, left.CanRead);
    }

    [Fact]
    public async Task Connecting_can_be_canceled_and_refuses_a_one_way_stream()
    {
        (Stream left, Stream right) = Link.Tcp();
        using Stream closesRight = right;
        using var cancellation = new CancellationTokenSource(TimeSpan.FromMilliseconds(20));
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => HammingLink.ConnectAsync(left, cancellationToken: cancellation.Token));
        await Assert.ThrowsAsync<ArgumentException>("line", () => HammingLink.ConnectAsync(new MemoryStream([], writable: false)));
    }

    [Fact]
    public async Task A_write_that_never_returns_does_not_stop_the_timeout()
    {
        using var neverWrites = new ManualResetEventSlim();
        (Stream left, Stream right) = Link.Tcp();
        using Stream closesRight = right;
        var stuck = new QuirkyLine(left) { BeforeWrite = neverWrites.Wait };
        await AssertFailsAsync(HammingLinkError.TimedOut, HammingLink.ConnectAsync(stuck, Impatient));
        neverWrites.Set();
    }

    /// <summary>Ends a link as a power cut would, with no word to its peer.</summary>
    private static async Task VanishAsync(HammingLink link, PacedStream line)
    {
        line.IsCut = true;
        link.Abort();
        await link.DisposeAsync();
        line.IsCut = false;
    }

    private static async Task<HammingLinkException> AssertFailsAsync(HammingLinkError error, Task call)
    {
        HammingLinkException failure = await Assert.ThrowsAsync<HammingLinkException>(() => call.WaitAsync(Sample.Patience));
        Assert.Equal(error, failure.Error);
        return failure;
    }
}
