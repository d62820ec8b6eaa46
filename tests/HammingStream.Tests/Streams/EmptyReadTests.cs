using System.Buffers;
using System.IO.Pipelines;
using System.Net.Sockets;

namespace HammingStream.Tests;

/// <summary>What a read into an empty buffer asks of the inner stream.</summary>
[Trait("DiffersBy", "Runtime")]
public class EmptyReadTests
{
    private static readonly byte[] Message = Wire.Encode([7], HammingOptions.Framed);

    [Fact]
    public async Task It_is_passed_down_to_a_socket()
    {
        (NetworkStream near, NetworkStream far) = Link.Tcp();
        using (near)
        using (far)
        {
            var inner = new WatchedSocket(near.Socket);
            await using var decoder = new HammingDecodingStream(inner, HammingOptions.Framed);
            await far.WriteAsync(Message);
            Assert.Equal(0, await decoder.ReadAsync(Memory<byte>.Empty).AsTask().WaitAsync(Sample.Patience));
            Assert.Equal(0, inner.ReadSizes[0]);
            Assert.Equal(7, decoder.ReadByte());
        }
    }

    [Fact]
    public async Task It_finishes_over_a_port_that_never_finishes_one()
    {
        await using var duplex = new HammingDuplexStream(new WindowsPort(Message));
        Assert.Equal(0, await duplex.ReadAsync(Memory<byte>.Empty).AsTask().WaitAsync(Sample.Patience));
        Assert.Equal(7, duplex.ReadByte());
    }

    [Fact]
    public async Task The_input_pipe_works_over_such_a_port()
    {
        await using var duplex = new HammingDuplexStream(new WindowsPort(Message));
        ReadResult result = await duplex.Input.ReadAsync().AsTask().WaitAsync(Sample.Patience);
        Assert.Equal([7], result.Buffer.ToArray());
    }

    private sealed class WatchedSocket(Socket socket) : NetworkStream(socket)
    {
        public List<int> ReadSizes { get; } = [];

        public override Task<int> ReadAsync(
            byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
            ReadAsync(buffer.AsMemory(offset, count), cancellationToken).AsTask();

        public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
        {
            ReadSizes.Add(buffer.Length);
            return base.ReadAsync(buffer, cancellationToken);
        }
    }

    private sealed class WindowsPort(byte[] received) : MemoryStream(received)
    {
        public override bool CanSeek => false;

        public override Task<int> ReadAsync(
            byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
            ReadAsync(buffer.AsMemory(offset, count), cancellationToken).AsTask();

        public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
            buffer.IsEmpty ? new(new TaskCompletionSource<int>().Task) : new(Read(buffer.Span));

        public override void Write(byte[] buffer, int offset, int count)
        {
            // What is sent does not come back.
        }
    }
}
