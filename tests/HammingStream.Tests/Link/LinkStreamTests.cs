using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using StreamJsonRpc;

namespace HammingStream.Tests;

[Trait("DiffersBy", "Runtime")]
public class LinkStreamTests
{
    [Theory]
    [Trait("Needs", "Host")] // The emulated Arm64 system has no OpenSSL, and Wine cannot make the certificate's key.
    [InlineData(false)]
    [InlineData(true)]
    public async Task It_carries_SslStream_on_a_very_noisy_line(bool blocks)
    {
        using X509Certificate2 certificate = Certificates.SelfSigned();
        await using LinkPair pair = await LinkPair.OverNoisyLineAsync();
        await using var client = new SslStream(pair.A.AsStream(), false, (_, presented, _, _) => certificate.Equals(presented));
        await using var server = new SslStream(pair.B.AsStream());
        byte[] request = Sample.Bytes(20_000);
        byte[] reply = new byte[request.Length];

        Task serving = blocks ? OnOwnThread(Serve) : ServeAsync();
        Task asking = blocks ? OnOwnThread(Ask) : AskAsync();
        await Task.WhenAll(serving, asking).WaitAsync(Sample.Patience);
        Wire.AssertSame(request, reply);
        Assert.NotEqual(0, pair.A.GetStatistics().PacketsRepeated);

        void Serve()
        {
            server.AuthenticateAsServer(certificate);
            server.CopyTo(server);
        }

        void Ask()
        {
            client.AuthenticateAsClient("localhost");
            client.Write(request);
            client.ReadExactly(reply);
            client.Dispose();
        }

        async Task ServeAsync()
        {
            await server.AuthenticateAsServerAsync(certificate);
            await server.CopyToAsync(server);
        }

        async Task AskAsync()
        {
            await client.AuthenticateAsClientAsync("localhost");
            await client.WriteAsync(request);
            await client.ReadExactlyAsync(reply);
            await client.DisposeAsync();
        }
    }

    [Fact]
    public async Task It_carries_StreamJsonRpc_on_a_very_noisy_line()
    {
        await using LinkPair pair = await LinkPair.OverNoisyLineAsync();
        using var server = new JsonRpc(pair.B.AsStream());
        server.AddLocalRpcMethod("square", (int value) => value * value);
        server.StartListening();
        using (var client = JsonRpc.Attach(pair.A.AsStream()))
        {
            IEnumerable<Task<int>> calls = Enumerable.Range(0, 50).Select(value => client.InvokeAsync<int>("square", value));
            Assert.Equal(Enumerable.Range(0, 50).Select(value => value * value), await Task.WhenAll(calls).WaitAsync(Sample.Patience));
        }

        await server.Completion.WaitAsync(Sample.Patience);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1 << 20)]
    public async Task A_write_of_any_length_is_cut_to_suit_the_peer(int maxMessageSize)
    {
        await using LinkPair pair = await LinkPair.OverTcpAsync(new HammingLinkOptions { MaxMessageSize = maxMessageSize });
        Task<byte[]> reading = pair.B.AsStream().ReadToEndAsync();
        await using (Stream stream = pair.A.AsStream())
        {
            await stream.WriteAsync(Sample.Bytes(200_001));
        }

        Wire.AssertSame(Sample.Bytes(200_001), await reading);
    }

    [Fact]
    public async Task An_empty_read_waits_for_data_and_an_empty_message_is_no_end()
    {
        await using LinkPair pair = await LinkPair.OverTcpAsync();
        Stream stream = pair.B.AsStream();
        Task<int> waiting = stream.ReadAsync(Memory<byte>.Empty).AsTask();
        await pair.A.SendAsync(Array.Empty<byte>());
        await pair.A.FlushAsync();
        Assert.False(waiting.IsCompleted);

        await pair.A.SendAsync(new byte[] { 1, 2, 3 });
        Assert.Equal(0, await waiting);
        Assert.Equal(1, stream.ReadByte());
        Assert.Equal([2, 3], await pair.B.ReceiveAsync());
    }

    [Fact]
    public async Task A_read_that_times_out_takes_nothing()
    {
        await using LinkPair pair = await LinkPair.OverTcpAsync();
        Stream stream = pair.B.AsStream();
        stream.ReadTimeout = 10;
        Assert.Throws<TimeoutException>(() => stream.ReadByte());

        await pair.A.SendAsync(new byte[] { 7 });
        await pair.A.FlushAsync();
        Assert.Equal(7, stream.ReadByte());
    }

    [Fact]
    public async Task A_write_that_is_cut_short_ends_the_connection_so_that_no_hole_passes_unnoticed()
    {
        await using LinkPair pair = await LinkPair.OverTcpAsync();
        Stream stream = pair.A.AsStream();
        stream.WriteTimeout = 100;
        Assert.Throws<TimeoutException>(() => stream.Write(new byte[3_000_000]));
        Assert.Equal(HammingLinkError.Aborted, Assert.Throws<HammingLinkException>(() => stream.WriteByte(1)).Error);
        await stream.DisposeAsync();
        await Assert.ThrowsAsync<HammingLinkException>(() => pair.B.AsStream().ReadToEndAsync());
    }

    [Fact]
    public async Task A_stream_that_leaves_the_link_open_does_so()
    {
        await using LinkPair pair = await LinkPair.OverTcpAsync();
        Stream stream = pair.A.AsStream(leaveOpen: true);
        await stream.DisposeAsync();
        Assert.Throws<ObjectDisposedException>(() => stream.WriteByte(1));
        await pair.ExchangeAsync(LinkSimulation.Messages.OfLength(10), count: 2);
    }

    private static Task OnOwnThread(Action action) => Task.Factory.StartNew(action, TaskCreationOptions.LongRunning);
}
