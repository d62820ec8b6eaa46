using System.Buffers;
using System.IO.Pipelines;
using System.Net.Sockets;

namespace HammingStream.Tests;

[Trait("DiffersBy", "Runtime")]
public class DuplexEndingTests
{
    private static readonly PipeOptions Tight = new(pauseWriterThreshold: 10, resumeWriterThreshold: 5);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Disposal_throws_if_a_buffered_payload_cannot_be_sent(bool async)
    {
        var inner = new ProbeStream { Before = call => _ = call == "Write" ? throw new IOException("reset") : 0 };
        var duplex = new HammingDuplexStream(new BufferedStream(inner));
        duplex.WriteByte(1);
        Assert.Equal("reset", (await Assert.ThrowsAsync<IOException>(() => DisposeAsync(duplex, async))).Message);
    }

    [Theory]
    [InlineData(true, 200)]
    [InlineData(false, 200)]
    [InlineData(false, Timeout.Infinite)]
    public async Task Disposal_does_not_hang_when_the_peer_has_stopped_reading(bool async, int writeTimeout)
    {
        (NetworkStream near, NetworkStream far) = Link.Tcp();
        await using NetworkStream peer = far;
        FillBuffers(near.Socket);
        var duplex = new HammingDuplexStream(near) { WriteTimeout = writeTimeout };
        await DisposeAsync(duplex, async);
        Assert.False(near.CanWrite);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Disposal_leaves_everything_in_a_full_pipe_for_a_slow_reader(bool async)
    {
        (PipePair left, PipePair right) = Link.Pipes(Tight);
        var sender = new HammingDuplexStream(left);
        sender.Output.Write(Sample.Bytes(100_000));
        await DisposeAsync(sender, async);
        await using var receiver = new HammingDuplexStream(right);
        Assert.Equal(Sample.Bytes(100_000), await receiver.ReadToEndAsync());
    }

    [Fact]
    public async Task Disposing_with_a_read_pending_is_not_damage()
    {
        for (int run = 0; run < 100; run++)
        {
            (Stream left, Stream right) = Link.Tcp();
            var duplex = new HammingDuplexStream(left);
            int reports = 0;
            duplex.DamageDetected += (_, _) => reports++;
            Task<byte[]> read = run % 2 == 0 ? duplex.TakeAsync(1) : Task.Run(duplex.ReadToEnd);
            await duplex.DisposeAsync();
            await right.DisposeAsync();
            Assert.IsNotType<InvalidDataException>(await Record.ExceptionAsync(() => read));
            Assert.Equal(0, reports);
        }
    }

    [Fact]
    public async Task Canceling_a_flush_of_the_output_pipe_loses_nothing()
    {
        (PipePair left, PipePair right) = Link.Pipes(Tight);
        await using HammingDuplexStream sender = new(left), receiver = new(right);
        ValueTask<FlushResult> flush = sender.Output.WriteAsync(Sample.Bytes(100));
        sender.Output.CancelPendingFlush();
        Assert.True((await flush).IsCanceled);

        Task<byte[]> received = receiver.ReadToEndAsync();
        Assert.False((await sender.Output.WriteAsync(new byte[] { 7 })).IsCanceled);
        await sender.Output.CompleteAsync();
        Assert.Equal([.. Sample.Bytes(100), 7], await received);
    }

    [Fact]
    public async Task The_output_pipe_says_that_the_reader_has_gone_by_its_result()
    {
        (PipePair left, PipePair right) = Link.Pipes();
        await using var sender = new HammingDuplexStream(left);
        await right.Input.CompleteAsync();
        Assert.True((await sender.Output.WriteAsync(new byte[1])).IsCompleted);
    }

    [Fact]
    public async Task Completing_the_output_pipe_with_an_exception_wakes_the_peer_and_reading_goes_on()
    {
        (PipePair left, PipePair right) = Link.Pipes();
        (Stream near, Stream far) = Link.Tcp();
        await using HammingDuplexStream piped = new(left), pipedPeer = new(right), socket = new(near), socketPeer = new(far);
        piped.Output.Complete(new FormatException());
        socket.Output.Complete(new FormatException());
        await Assert.ThrowsAsync<FormatException>(pipedPeer.ReadToEndAsync);
        await Assert.ThrowsAsync<InvalidDataException>(socketPeer.ReadToEndAsync);

        pipedPeer.WriteByte(2);
        Assert.Equal(2, piped.ReadByte());
        if (LibraryBuild.Is(LibraryBuild.NetStandard))
        {
            // It cannot reach the socket to close half of it, so it has closed the stream.
            Assert.Throws<ObjectDisposedException>(() => socket.ReadByte());
        }
        else
        {
            socketPeer.WriteByte(1);
            Assert.Equal(1, socket.ReadByte());
        }
    }

    [Fact]
    public void Noise_does_not_restart_the_read_timeout()
    {
        (NetworkStream near, NetworkStream far) = Link.Tcp();
        using var stop = new ManualResetEventSlim();
        using var duplex = new HammingDuplexStream(near, HammingOptions.Serial) { ReadTimeout = 300 };
        var noise = new Thread(() =>
        {
            for (int sent = 0; sent < 1000 && !stop.Wait(50); sent++)
            {
                far.WriteByte(0x48);
            }
        });
        noise.Start();
        Exception timeout = Record.Exception(() => duplex.ReadByte());
        bool noiseWentOn = noise.IsAlive;
        stop.Set();
        noise.Join();
        Assert.IsType<SocketException>(Assert.IsType<IOException>(timeout).InnerException);
        Assert.True(noiseWentOn);

        Assert.Equal(300, duplex.ReadTimeout);
        using var peer = new HammingDuplexStream(far);
        peer.WriteByte(7);
        duplex.ReadTimeout = Timeout.Infinite;
        Assert.Equal(7, duplex.ReadByte());
    }

    [Fact]
    public void A_frame_that_arrives_slowly_does_restart_it()
    {
        var inner = new TimedStream(Wire.Encode([7], HammingOptions.Framed)) { ReadTimeout = 1 };
        using var decoder = new HammingDecodingStream(inner, HammingOptions.Framed);
        Assert.Equal(7, decoder.ReadByte());
    }

    private static Task DisposeAsync(HammingDuplexStream stream, bool async) =>
        (async ? stream.DisposeAsync().AsTask() : Task.Run(stream.Dispose)).WaitAsync(Sample.Patience);

    private static void FillBuffers(Socket socket)
    {
        socket.Blocking = false;
        for (int round = 0; round < 5; round++)
        {
            while (socket.Send(new byte[round == 4 ? 1 : 65536], SocketFlags.None, out SocketError error) > 0 && error == SocketError.Success)
            {
            }

            Thread.Sleep(round == 4 ? 0 : 50);
        }

        socket.Blocking = true;
    }

    /// <summary>Gives a byte every few milliseconds, and never times out by itself.</summary>
    private sealed class TimedStream(byte[] content) : MemoryStream(content)
    {
        public override bool CanSeek => false;

        public override bool CanTimeout => true;

        public override int ReadTimeout { get; set; }

        public override int Read(byte[] buffer, int offset, int count)
        {
            Thread.Sleep(3);
            return base.Read(buffer, offset, Math.Min(count, 1));
        }

        public override void Write(byte[] buffer, int offset, int count)
        {
        }
    }
}
