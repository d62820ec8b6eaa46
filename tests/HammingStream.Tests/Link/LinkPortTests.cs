using System.Diagnostics;
using System.IO.Ports;
using System.Net.Sockets;
using HammingStream.Link.Lines;
using HammingStream.LinkSimulation;

namespace HammingStream.Tests;

/// <summary>How the link opens, reads, flushes and leaves a serial port.</summary>
[Trait("DiffersBy", "Runtime")]
public class LinkPortTests
{
    private static readonly Messages Mixed = Messages.Mixed(longest: 3000);

    public enum TimeoutSign
    {
        TimeoutException,
        IOException,
        EmptyRead,
    }

    [Theory]
    [InlineData(TimeoutSign.TimeoutException)]
    [InlineData(TimeoutSign.IOException)]
    [InlineData(TimeoutSign.EmptyRead)]
    public async Task A_port_is_read_with_a_short_timeout_and_no_read_outlasts_it(TimeoutSign sign)
    {
        (NetworkStream left, NetworkStream right) = Link.Tcp();
        var port = new FussyPort(left, sign);
        await using (LinkPair pair = await LinkPair.ConnectAsync((port, right)))
        {
            await port.HasTimedOutTwice.Task.WaitAsync(Sample.Patience);
            await pair.ExchangeAsync(Mixed, count: 10);
        }

        Assert.False(await port.WasReadingAtClose.Task.WaitAsync(Sample.Patience));
    }

    [Fact]
    public async Task A_port_that_is_left_open_gets_its_timeout_back_and_keeps_its_next_bytes()
    {
        (NetworkStream left, NetworkStream right) = Link.Tcp();
        using Stream port = new FussyPort(left, TimeoutSign.TimeoutException) { ReadTimeout = 100_000 }, closesRight = right;
        var options = new HammingLinkOptions { ConnectTimeout = TimeSpan.FromMilliseconds(100) };
        await Assert.ThrowsAsync<HammingLinkException>(() => HammingLink.ConnectAsync(port, options, leaveOpen: true));
        Assert.Equal(100_000, port.ReadTimeout);
        right.WriteByte(7);
        Assert.Equal(7, port.ReadByte());
    }

    [LinuxFact]
    [Trait("Needs", "Host")]
    public async Task A_board_is_left_to_boot_and_the_wait_counts_towards_no_timeout()
    {
        using var board = new PseudoTerminal();
        using var port = new SerialPort(board.Path);
        port.Open();
        Assert.IsType(typeof(Line).Assembly.GetType("HammingStream.Link.Lines.LinuxPortLine") ?? typeof(PortLine), Line.Of(port.BaseStream));

        var clock = Stopwatch.StartNew();
        Task connecting = HammingLink.ConnectAsync(port.BaseStream, new() { ConnectTimeout = TimeSpan.FromSeconds(1) });
        await board.Master.TakeAsync(1);
        Assert.True(clock.Elapsed.TotalSeconds >= 1.5, $"It spoke after {clock.Elapsed}.");
        Assert.Equal(HammingLinkError.TimedOut, (await Assert.ThrowsAsync<HammingLinkException>(() => connecting)).Error);
    }

    [LinuxFact]
    [Trait("Needs", "Host")]
    public async Task A_port_that_is_unplugged_fails_the_line()
    {
        var board = new PseudoTerminal();
        using var port = new SerialPort(board.Path);
        port.Open();
        Task connecting = HammingLink.ConnectAsync(port.BaseStream, new() { ConnectTimeout = Timeout.InfiniteTimeSpan });
        board.Dispose();
        var failure = await Assert.ThrowsAsync<HammingLinkException>(() => connecting.WaitAsync(Sample.Patience));
        Assert.Equal(HammingLinkError.LineFailed, failure.Error);
    }

    [Theory]
    [InlineData(0.0001, 0.010, false)] // A buffer's flush ends at once.
    [InlineData(0.0110, 0.010, true)] // A port's ends when the line falls idle.
    [InlineData(0.0260, 0.010, true)] // A USB adapter's ends a little later.
    [InlineData(0.2000, 0.010, false)] // The bytes had not begun to leave.
    public void A_flush_is_put_off_only_if_it_waits_for_the_line(double seconds, double lineSeconds, bool canPutOff)
    {
        var policy = new FlushPolicy();
        policy.NoteFlush(seconds, lineSeconds);
        Assert.Equal(canPutOff, policy.CanPutOff);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task It_runs_on_a_port_whose_flush_drains_even_behind_a_buffer(bool isBuffered)
    {
        var line = new LineModel { BaudRate = 1_000_000, Delay = 0.001 };
        (PacedStream left, PacedStream right) = PacedStream.CreatePair(line);
        left.FlushDrains = true;
        await using LinkPair pair = await LinkPair.ConnectAsync(
            (isBuffered ? new HoldingLine(left) : left, right), new() { BaudRate = line.BaudRate });
        await pair.ExchangeAsync(Mixed, count: 30);
    }

    /// <summary>A port that fails an asynchronous or endless read, as the CH340 does on Windows.</summary>
    private sealed class FussyPort(NetworkStream inner, TimeoutSign sign) : QuirkyLine(inner)
    {
        private volatile bool _isReading;
        private int _timeouts;

        public TaskCompletionSource HasTimedOutTwice { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public TaskCompletionSource<bool> WasReadingAtClose { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public override bool CanTimeout => true;

        public override int ReadTimeout { get; set; } = Timeout.Infinite;

        public override IAsyncResult BeginRead(byte[] buffer, int offset, int count, AsyncCallback callback, object state) =>
            throw new IOException("The I/O operation has been aborted.");

        public override int Read(byte[] buffer, int offset, int count)
        {
            Assert.NotEqual(Timeout.Infinite, ReadTimeout);
            _isReading = true;
            bool hasBytes = inner.Socket.Poll(1000 * ReadTimeout, SelectMode.SelectRead);
            _isReading = false;
            return hasBytes ? base.Read(buffer, offset, count) : TimeOut();
        }

        protected override void Dispose(bool disposing)
        {
            WasReadingAtClose.TrySetResult(_isReading);
            base.Dispose(disposing);
        }

        private int TimeOut()
        {
            if (++_timeouts == 2)
            {
                HasTimedOutTwice.SetResult();
            }

            return sign switch
            {
                TimeoutSign.TimeoutException => throw new TimeoutException(),
                TimeoutSign.IOException => throw new IOException("The timeout period expired."),
                _ => 0,
            };
        }
    }

    private sealed class HoldingLine(Stream inner) : QuirkyLine(inner)
    {
        private readonly List<byte> _unflushed = [];

        public override void Write(byte[] buffer, int offset, int count) => _unflushed.AddRange(buffer.AsSpan(offset, count));

        public override void Flush()
        {
            Inner.Write([.. _unflushed]);
            _unflushed.Clear();
            Inner.Flush();
        }
    }
}
