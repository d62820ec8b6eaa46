using System.IO.Ports;
using HammingStream.LinkSimulation;

namespace HammingStream.Tests;

/// <summary>The link over each kind of stream that can be a line.</summary>
[Trait("DiffersBy", "Runtime")]
public class LinkLineTests
{
    private static readonly Messages Mixed = Messages.Mixed(longest: 3000);

    [LinuxTheory]
    [Trait("Needs", "Host")]
    [InlineData(SerialPort.InfiniteTimeout)]
    [InlineData(5)]
    public async Task It_runs_between_two_serial_ports_on_a_noisy_cable(int portTimeout)
    {
        using PseudoTerminal left = new(), right = new();
        using SerialPort first = Open(left, portTimeout), second = Open(right, portTimeout);
        _ = Link.Relay(left.Master, right.Master);
        _ = Link.Relay(right.Master, left.Master);
        await using LinkPair pair = await LinkPair.ConnectAsync((first.BaseStream, second.BaseStream), new() { BaudRate = 921_600 });
        await pair.ExchangeAsync(Mixed, count: 40);
        Assert.InRange(pair.A.GetStatistics().CorrectedBits, 20, 1000);
    }

    [LinuxFact]
    [Trait("Needs", "Host")]
    public async Task A_serial_port_with_XON_XOFF_is_refused_by_name()
    {
        using PseudoTerminal left = new(), right = new();
        using SerialPort first = Open(left, SerialPort.InfiniteTimeout), second = Open(right, SerialPort.InfiniteTimeout);
        second.Handshake = Handshake.XOnXOff;
        _ = Link.Relay(left.Master, right.Master);
        _ = Link.Relay(right.Master, left.Master);
        using var cancellation = new CancellationTokenSource();
        Task peer = HammingLink.ConnectAsync(first.BaseStream, cancellationToken: cancellation.Token);
        HammingLinkException failure = await Assert.ThrowsAsync<HammingLinkException>(() => HammingLink.ConnectAsync(second.BaseStream));
        Assert.Equal(HammingLinkError.LineSpoilsBytes, failure.Error);

        // The peer is told too, unless a byte of its random number has stopped our port.
        await cancellation.CancelAsync();
        Assert.NotNull(await Record.ExceptionAsync(() => peer));
    }

    [Fact]
    public async Task It_runs_on_a_noisy_shared_wire_with_echo()
    {
        var line = new LineModel { BaudRate = 1_000_000, Delay = 0.001, FlipRate = 1e-3, IsShared = true, HasEcho = true };
        await using LinkPair pair = await LinkPair.ConnectAsync(PacedStream.CreatePair(line), SimulatedLink.OptionsFor(line, side: 0));
        await pair.ExchangeAsync(Mixed, count: 40);
    }

    [Fact]
    public async Task It_runs_on_a_stream_that_has_only_blocking_calls_and_whose_calls_time_out()
    {
        (Stream left, Stream right) = Link.Tcp();
        var line = new QuirkyLine(left) { BeforeRead = TimesOutEvery(3), BeforeWrite = TimesOutEvery(5) };
        await using LinkPair pair = await LinkPair.ConnectAsync((line, right));
        await pair.ExchangeAsync(Mixed, count: 40);
    }

    [Fact]
    public async Task It_runs_on_a_stream_that_refuses_blocking_calls_and_sends_only_when_flushed()
    {
        (Stream left, Stream right) = Link.Tcp();
        await using LinkPair pair = await LinkPair.ConnectAsync((new AsyncOnlyLine(left), right));
        await pair.ExchangeAsync(Mixed, count: 40);
    }

    [Fact]
    public async Task A_fault_of_the_stream_is_the_inner_exception()
    {
        (Stream left, Stream right) = Link.Tcp();
        using Stream closesRight = right;
        var unplugged = new UnauthorizedAccessException("The port is gone.");
        var line = new QuirkyLine(left) { BeforeRead = () => throw unplugged };
        HammingLinkException failure = await Assert.ThrowsAsync<HammingLinkException>(() => HammingLink.ConnectAsync(line));
        Assert.Equal((HammingLinkError.LineFailed, unplugged), (failure.Error, failure.InnerException));
    }

    private static SerialPort Open(PseudoTerminal terminal, int timeout)
    {
        var port = new SerialPort(terminal.Path, 921_600) { ReadTimeout = timeout, WriteTimeout = timeout };
        port.Open();
        return port;
    }

    private static Action TimesOutEvery(int period)
    {
        int calls = 0;
        return () =>
        {
            if (++calls % period == 0)
            {
                throw new TimeoutException();
            }
        };
    }

    private sealed class AsyncOnlyLine(Stream inner) : QuirkyLine(inner)
    {
        private readonly List<byte> _unflushed = [];

        public override int Read(byte[] buffer, int offset, int count) => throw new InvalidOperationException();

        public override void Write(byte[] buffer, int offset, int count) => throw new InvalidOperationException();

        public override Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
            Inner.ReadAsync(buffer, offset, count, cancellationToken);

        public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
            Inner.ReadAsync(buffer, cancellationToken);

        public override Task WriteAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
            WriteAsync(buffer.AsMemory(offset, count), cancellationToken).AsTask();

        public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default)
        {
            _unflushed.AddRange(buffer.Span);
            return default;
        }

        public override async Task FlushAsync(CancellationToken cancellationToken)
        {
            await Inner.WriteAsync(_unflushed.ToArray(), cancellationToken);
            _unflushed.Clear();
        }
    }
}
