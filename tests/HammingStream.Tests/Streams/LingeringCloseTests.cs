using System.IO.Pipelines;
using System.Net.Sockets;

namespace HammingStream.Tests;

[Trait("DiffersBy", "Runtime")]
public class LingeringCloseTests
{
    private static readonly byte[] Reply = Sample.Bytes(1_000_000);

    [Theory]
    [InlineData(true, true, false)]
    [InlineData(true, false, false)]
    [InlineData(false, true, false)]
    [InlineData(false, false, false)]
    [InlineData(true, true, true)]
    [InlineData(false, false, true)]
    public async Task A_reply_arrives_whole_although_the_end_marker_of_the_request_is_unread(
        bool async, bool completesEarly, bool throughPipes)
    {
        (NetworkStream near, NetworkStream far) = Link.Tcp();
        await using var client = new HammingDuplexStream(near);
        HammingDuplexStream server = throughPipes ? new(new PipePair(PipeReader.Create(far), PipeWriter.Create(far))) : new(far);
        client.WriteByte(1);
        Assert.Equal(1, server.ReadByte());
        if (completesEarly)
        {
            client.Complete();
        }

        // The client lags, so that the end of the reply is still in the server's socket when that is disposed.
        near.Socket.ReceiveBufferSize = 64 * 1024;
        Task<byte[]> start = client.TakeAsync(Reply.Length - 100_000);
        await server.WriteAsync(Reply);
        Task disposal = DisposeAsync(server, async);
        byte[] received = await start;
        await Task.WhenAny(disposal, Task.Delay(50));
        client.Complete();
        Wire.AssertSame(Reply, [.. received, .. await client.ReadToEndAsync()]);
        await disposal;
        Assert.False(far.CanRead);
    }

    [Theory]
    [InlineData(true, true)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    [InlineData(false, false)]
    public async Task Disposal_ends_whether_the_peer_is_silent_or_never_stops(bool async, bool floods)
    {
        (NetworkStream near, NetworkStream far) = Link.Tcp();
        await using NetworkStream peer = far;
        var duplex = new HammingDuplexStream(near, Wire.Skip);
        int reports = 0;
        duplex.DamageDetected += (_, _) => reports++;
        duplex.WriteByte(1);
        byte[] frame = Reference.Frames(Sample.Bytes(2000), 1000, 1000)[0];
        Task flood = Task.Run(() => Record.Exception(() =>
        {
            while (floods)
            {
                peer.Write(frame);
            }
        }));

        await DisposeAsync(duplex, async);
        await flood.WaitAsync(Sample.Patience);
        Assert.Equal((false, 0), (near.CanRead, reports));
    }

    [Fact]
    public async Task A_socket_that_is_left_open_is_not_read()
    {
        (NetworkStream near, NetworkStream far) = Link.Tcp();
        await using NetworkStream socket = near, peer = far;
        peer.WriteByte(7);
        await using (var duplex = new HammingDuplexStream(socket, leaveOpen: true))
        {
            duplex.WriteByte(1);
        }

        Assert.Equal([7], await socket.TakeAsync(1));
    }

    private static Task DisposeAsync(HammingDuplexStream stream, bool async) =>
        (async ? stream.DisposeAsync().AsTask() : Task.Run(stream.Dispose)).WaitAsync(Sample.Patience);
}
