using System.Diagnostics.Metrics;
using System.Text;
using System.Threading.Channels;
using HammingStream.LinkSimulation;

namespace HammingStream.Tests;

/// <summary>What a program that runs for months needs: word of the end, bounded queues, and a view of the line.</summary>
[Trait("DiffersBy", "Runtime")]
public class LinkServiceTests
{
    [Fact]
    public async Task An_orderly_end_completes_Closed_at_both_ends_though_messages_are_unread()
    {
        // The last of these find the peer's inbox full, and wait in its window with the end marker.
        const int Count = 70;
        await using LinkPair pair = await LinkPair.OverTcpAsync(new HammingLinkOptions { MaxMessageSize = 1000 });
        for (int index = 0; index < Count; index++)
        {
            await pair.A.SendAsync(new byte[1000]);
        }

        Assert.False(pair.A.Closed.IsCompleted);
        await pair.A.DisposeAsync();
        Assert.True(pair.A.Closed.IsCompletedSuccessfully);
        await pair.B.Closed.WaitAsync(Sample.Patience);

        int received = 0;
        await foreach (byte[] message in pair.B.ReceiveAllAsync())
        {
            received += message.Length;
        }

        Assert.Equal(Count * 1000, received);
    }

    [Fact]
    public async Task An_idle_link_with_no_deadline_at_all_wakes_to_send()
    {
        var options = new HammingLinkOptions { Timeout = Timeout.InfiniteTimeSpan, KeepAliveInterval = Timeout.InfiniteTimeSpan };
        await using LinkPair pair = await LinkPair.OverTcpAsync(options);
        for (byte round = 0; round < 3; round++)
        {
            // The writer falls asleep.
            await Task.Delay(20);
            await pair.A.SendAsync(new[] { round });
            await pair.A.FlushAsync().WaitAsync(Sample.Patience);
            Assert.Equal([round], await pair.B.ReceiveAsync());
        }
    }

    [Fact]
    public async Task A_failure_faults_Closed_with_no_call_in_progress_and_a_new_connection_has_a_new_one()
    {
        await using LinkPair pair = await LinkPair.OverTcpAsync();
        pair.A.Abort();
        Assert.Equal(HammingLinkError.Aborted, (await Assert.ThrowsAsync<HammingLinkException>(() => pair.A.Closed)).Error);
        var failure = await Assert.ThrowsAsync<HammingLinkException>(() => pair.B.Closed.WaitAsync(Sample.Patience));
        Assert.Equal(HammingLinkError.PeerClosed, failure.Error);

        await Task.WhenAll(pair.A.ReconnectAsync(), pair.B.ReconnectAsync()).WaitAsync(Sample.Patience);
        Assert.False(pair.A.Closed.IsCompleted || pair.B.Closed.IsCompleted);
    }

    [Fact]
    public async Task The_wait_for_a_peer_has_a_timeout_of_its_own()
    {
        (Stream left, Stream right) = Link.Tcp();
        using Stream closesRight = right;
        var options = new HammingLinkOptions { Timeout = Timeout.InfiniteTimeSpan, ConnectTimeout = TimeSpan.FromMilliseconds(50) };
        var failure = await Assert.ThrowsAsync<HammingLinkException>(() => HammingLink.ConnectAsync(left, options).WaitAsync(Sample.Patience));
        Assert.Contains("Nothing was heard in 0.05 s", failure.Message);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(1000, 10)]
    [InlineData(1001, 11)]
    public async Task A_send_waits_once_the_send_buffer_is_full(int sendBufferSize, int messagesTaken)
    {
        (PacedStream left, PacedStream right) = PacedStream.CreatePair(new LineModel { BaudRate = 1_000_000, Delay = 0 });
        await using LinkPair pair = await LinkPair.ConnectAsync((left, right), new() { SendBufferSize = sendBufferSize });
        left.IsCut = true;

        // With its length, a message takes 100 bytes.
        Task[] sends = [.. Enumerable.Range(0, 20).Select(_ => pair.A.SendAsync(new byte[99]).AsTask())];
        Assert.Equal(messagesTaken, sends.Count(send => send.IsCompleted));
        left.IsCut = false;
        await Task.WhenAll(sends).WaitAsync(Sample.Patience);
    }

    [Fact]
    public async Task A_stream_queues_no_more_than_the_send_buffer_asks_for()
    {
        (PacedStream left, PacedStream right) = PacedStream.CreatePair(new LineModel { BaudRate = 1_000_000, Delay = 0 });
        await using LinkPair pair = await LinkPair.ConnectAsync((left, right), new() { SendBufferSize = 1000 });
        left.IsCut = true;
        Task writing = pair.A.AsStream().WriteAsync(Sample.Bytes(10_000)).AsTask();
        Assert.Equal(1, pair.A.GetStatistics().UnconfirmedMessages);
        left.IsCut = false;
        Wire.AssertSame(Sample.Bytes(10_000), await pair.B.AsStream().TakeAsync(10_000));
        await writing;
    }

    [Fact]
    public async Task Stray_text_reaches_a_callback_that_is_slow_and_throws_and_no_message_is_lost()
    {
        (Stream left, Stream right) = Link.Tcp();
        using var mayReturn = new ManualResetEventSlim();
        var heard = new StringBuilder();
        void Take(ReadOnlyMemory<byte> bytes)
        {
            mayReturn.Wait();
            heard.Append(Encoding.ASCII.GetString(bytes.Span));
            throw new InvalidOperationException("The callback's fault.");
        }

        // The device prints before each of its writes.
        var printed = new StringBuilder();
        void Print()
        {
            string text = $"line {printed.Length}\r\n";
            printed.Append(text);
            right.Write(Encoding.ASCII.GetBytes(text));
        }

        Task<HammingLink> device = HammingLink.ConnectAsync(new QuirkyLine(right) { BeforeWrite = Print });
        await using var pair = new LinkPair(await HammingLink.ConnectAsync(left, new() { StrayBytesCallback = Take }), await device);
        await pair.ExchangeAsync(Messages.Mixed(longest: 1000), count: 20);
        await pair.B.DisposeAsync();
        await Assert.ThrowsAsync<HammingLinkException>(() => pair.A.ReconnectAsync());
        mayReturn.Set();
        await pair.A.DisposeAsync();
        Assert.Equal(printed.ToString(), heard.ToString());
    }

    [Fact]
    public async Task A_banner_is_passed_on_though_no_connection_is_made()
    {
        (Stream left, Stream right) = Link.Tcp();
        right.Write("Guru Meditation"u8);
        var heard = Channel.CreateUnbounded<byte[]>();
        var options = new HammingLinkOptions { StrayBytesCallback = bytes => heard.Writer.TryWrite(bytes.ToArray()) };
        Task connecting = HammingLink.ConnectAsync(left, options);

        // Like any bytes from a line, they may come in pieces.
        string banner = "";
        while (banner.Length < "Guru Meditation".Length)
        {
            banner += Encoding.ASCII.GetString(await heard.Reader.ReadAsync().AsTask().WaitAsync(Sample.Patience));
        }

        Assert.Equal("Guru Meditation", banner);
        right.Dispose();
        await Assert.ThrowsAsync<HammingLinkException>(() => connecting);
    }

    [Fact]
    public async Task The_meter_counts_across_connections_until_the_link_is_disposed()
    {
        // No link of another test confirms just so many bytes.
        const int Length = 77_773;
        bool hasMeter = typeof(HammingLink).Assembly.GetType("HammingStream.Link.LinkMeter") is not null;
        await using LinkPair pair = await LinkPair.OverTcpAsync();
        for (int connection = 0; connection < 2; connection++)
        {
            await Task.WhenAll(pair.A.ReconnectAsync(), pair.B.ReconnectAsync()).WaitAsync(Sample.Patience);
            await pair.A.SendAsync(new byte[Length]);
            await pair.A.FlushAsync();
            await pair.B.ReceiveAsync();
            pair.A.Abort();
            await Assert.ThrowsAsync<HammingLinkException>(() => pair.B.Closed);
        }

        Assert.Equal(hasMeter, ObserveConfirmedBytes().Contains(2 * Length));
        await pair.A.DisposeAsync();
        Assert.DoesNotContain(2 * Length, ObserveConfirmedBytes());
    }

    private static List<long> ObserveConfirmedBytes()
    {
        List<long> values = [];
        using var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, _) =>
        {
            if (instrument is { Meter.Name: "HammingStream.Link", Name: "hammingstream.link.bytes.confirmed" })
            {
                listener.EnableMeasurementEvents(instrument);
            }
        };
        listener.SetMeasurementEventCallback<long>((_, value, _, _) => values.Add(value));
        listener.Start();
        listener.RecordObservableInstruments();
        return values;
    }
}
