using System.Buffers;
using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Http;

namespace HammingStream.Tests;

[Trait("DiffersBy", "Runtime")]
public class KestrelTests
{
    private static readonly HammingOptions LikeTls = HammingOptions.Framed with { RequireEndMarker = false };

    [Theory]
    [InlineData(4)]
    [InlineData(3_000_000)]
    public async Task What_a_handler_leaves_unflushed_is_delivered(int tailLength)
    {
        byte[] tail = Sample.Bytes(tailLength);
        await using var server = new Server(listen =>
        {
            Server.Protect(listen);
            listen.Run(async connection =>
            {
                await connection.Transport.Output.WriteAsync("head "u8.ToArray());
                connection.Transport.Output.Write(tail);
            });
        });
        await server.App.StartAsync();
        await using var client = new HammingDuplexStream(await server.ConnectAsync());
        Wire.AssertSame([.. "head "u8, .. tail], await client.ReadToEndAsync());
    }

    [Theory]
    [InlineData(HammingFormat.Packed)]
    [InlineData(HammingFormat.Framed)]
    public async Task A_handler_that_throws_and_aborts_gives_the_client_no_clean_body(HammingFormat format)
    {
        await using var server = new Server(_ => { });
        server.App.Run(async context =>
        {
            await using var encoder = new HammingEncodingStream(context.Response.BodyWriter, Wire.Options(format));
            await encoder.WriteAsync(Sample.Bytes(1000));
            await encoder.FlushAsync();
            encoder.Abort();
        });
        await server.App.StartAsync();
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        await Assert.ThrowsAsync<HttpRequestException>(() => client.GetByteArrayAsync(server.Url));
    }

    [Fact]
    public async Task Without_an_end_marker_probes_and_clients_that_leave_are_not_logged()
    {
        await using var server = new Server(listen => Server.Protect(listen, LikeTls));
        server.App.Run(context => context.Response.WriteAsync("hello"));
        await server.App.StartAsync();
        await (await server.ConnectAsync()).DisposeAsync();
        await using (NetworkStream socket = await server.ConnectAsync())
        {
            var leaver = new HammingDuplexStream(socket, LikeTls);
            await leaver.WriteAsync("GET / HTTP/1.1\r\nHost: a\r\n\r\n"u8.ToArray());
            Assert.Equal("HTTP/1.1 200"u8.ToArray(), await leaver.TakeAsync(12));
        }

        using (HttpClient client = ClientOf(LikeTls))
        {
            Assert.Equal("hello", await client.GetStringAsync(server.Url));
        }

        await server.App.StopAsync();
        Assert.Empty(server.Complaints);
    }

    [Fact]
    public async Task Without_an_end_marker_HttpClient_retries_on_a_stale_connection()
    {
        using var listener = new TcpListener(System.Net.IPAddress.Loopback, 0);
        listener.Start();
        Task serving = Task.Run(async () =>
        {
            for (int connection = 0; connection < 2; connection++)
            {
                using TcpClient socket = await listener.AcceptTcpClientAsync();
                var link = new HammingDuplexStream(socket.GetStream(), LikeTls);
                Assert.True(await link.ReadAsync(new byte[1000]) > 0);
                await link.WriteAsync("HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nok"u8.ToArray());

                // It hangs up on the next request, as a server whose idle timer has just run out does.
                _ = await link.ReadAsync(new byte[1000]);
            }
        });

        using (HttpClient client = ClientOf(LikeTls))
        {
            Assert.Equal("ok", await client.GetStringAsync($"http://{listener.LocalEndpoint}"));
            Assert.Equal("ok", await client.GetStringAsync($"http://{listener.LocalEndpoint}"));
        }

        await serving.WaitAsync(Sample.Patience);
    }

    private static HttpClient ClientOf(HammingOptions options) => new(new SocketsHttpHandler
    {
        UseProxy = false,
        PlaintextStreamFilter = (context, _) => new(new HammingDuplexStream(context.PlaintextStream, options)),
    });
}
