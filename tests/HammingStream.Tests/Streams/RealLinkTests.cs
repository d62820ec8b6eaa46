using System.IO.Compression;
using System.IO.Ports;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Connections;

namespace HammingStream.Tests;

[Trait("DiffersBy", "Runtime")]
public class RealLinkTests
{
    [Theory]
    [InlineData(HammingFormat.Packed)]
    [InlineData(HammingFormat.Framed)]
    public async Task A_one_way_transfer_survives_a_noisy_proxy(HammingFormat format)
    {
        (Stream left, Stream right) = Link.NoisyTcp();
        await using var decoder = new HammingDecodingStream(right, Wire.Options(format));
        Task<byte[]> received = decoder.ReadToEndAsync();
        await using (var encoder = new HammingEncodingStream(left, Wire.Options(format)))
        {
            await encoder.WriteAsync(Sample.Bytes(30_001));
        }

        Wire.AssertSame(Sample.Bytes(30_001), await received);
        Assert.InRange(decoder.CorrectedBits, 416, 417);
    }

    [Fact]
    public async Task Requests_and_responses_survive_a_noisy_proxy()
    {
        (Stream left, Stream right) = Link.NoisyTcp();
        await using HammingDuplexStream client = new(left), server = new(right);
        await ConverseAsync(client, client, server, server);
        Assert.True(client.CorrectedBits > 0 && server.CorrectedBits > 0);
    }

    [NativeFact("The emulated Arm64 system has no OpenSSL, and Wine cannot make the certificate's key.")]
    public async Task SslStream_runs_on_top_over_a_noisy_proxy()
    {
        using X509Certificate2 certificate = Certificates.SelfSigned();
        (Stream left, Stream right) = Link.NoisyTcp();
        await using SslStream client = new(new HammingDuplexStream(left), false, (_, presented, _, _) => certificate.Equals(presented)), server = new(new HammingDuplexStream(right));
        await Task.WhenAll(client.AuthenticateAsClientAsync("localhost"), server.AuthenticateAsServerAsync(certificate)).WaitAsync(Sample.Patience);
        await ConverseAsync(client, client, server, server);
    }

    [Fact]
    public async Task Flushed_GZipStream_messages_arrive_one_by_one()
    {
        (Stream left, Stream right) = Link.NoisyTcp();
        await using HammingDuplexStream client = new(left), server = new(right);
        await ConverseAsync(
            new GZipStream(client, CompressionMode.Compress),
            new GZipStream(client, CompressionMode.Decompress),
            new GZipStream(server, CompressionMode.Compress),
            new GZipStream(server, CompressionMode.Decompress));
    }

    [Fact]
    public async Task A_Kestrel_connection_echoes_through_the_duplex_pipe()
    {
        await using var server = new Server(listen => listen.Run(async connection =>
        {
            await using var duplex = new HammingDuplexStream(connection.Transport);
            await duplex.Input.CopyToAsync(duplex.Output);
            await duplex.Output.CompleteAsync();
        }));
        await server.App.StartAsync();
        using var socket = new TcpClient();
        await socket.ConnectAsync(IPAddress.Loopback, new Uri(server.Url).Port);
        await using var client = new HammingDuplexStream(socket.GetStream());
        foreach (int length in new[] { 1, 5000, 300_000 })
        {
            Task<byte[]> echo = client.TakeAsync(length);
            await client.WriteAsync(Sample.Bytes(length));
            Wire.AssertSame(Sample.Bytes(length), await echo);
        }

        await client.CompleteAsync();
        Assert.Empty(await client.ReadToEndAsync());
    }

    [Fact]
    public async Task HTTP_bodies_which_forbid_synchronous_IO_can_be_wrapped()
    {
        await using var server = new Server(_ => { });
        server.App.Run(async context =>
        {
            await using var decoder = new HammingDecodingStream(context.Request.Body, HammingOptions.Framed);
            await using var encoder = new HammingEncodingStream(context.Response.Body);
            await decoder.CopyToAsync(encoder);
        });
        await server.App.StartAsync();
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        using HttpResponseMessage response = await client.PostAsync(server.Url, new ByteArrayContent(Wire.Encode(Sample.Bytes(9001), HammingOptions.Framed)));
        Wire.Decode(await response.Content.ReadAsByteArrayAsync(), HammingOptions.Packed).AssertWhole(Sample.Bytes(9001));
    }

    [LinuxFact]
    public async Task Serial_ports_converse_through_a_noisy_middle()
    {
        using PseudoTerminal one = new(), other = new();
        using SerialPort left = Open(one), right = Open(other);
        _ = Task.WhenAll(Link.Relay(one.Master, other.Master), Link.Relay(other.Master, one.Master));
        await using HammingDuplexStream client = new(left.BaseStream), server = new(right.BaseStream);
        await ConverseAsync(client, client, server, server);
        Assert.True(client.CorrectedBits > 0);
    }

    [LinuxFact]
    public async Task A_serial_timeout_in_mid_frame_loses_nothing()
    {
        using var terminal = new PseudoTerminal();
        using SerialPort port = Open(terminal);
        await using var duplex = new HammingDuplexStream(port.BaseStream) { ReadTimeout = 100 };
        byte[] frame = Reference.Frames(Sample.Bytes(100), 100, 0)[0];
        terminal.Master.Write(frame.AsSpan(..50));
        Assert.Throws<TimeoutException>(() => duplex.Read([]));
        terminal.Master.Write(frame.AsSpan(50..));
        Assert.Equal(Sample.Bytes(100), await duplex.TakeAsync(100));
    }

    private static SerialPort Open(PseudoTerminal terminal)
    {
        var port = new SerialPort(terminal.Path, 115200);
        port.Open();
        return port;
    }

    private static async Task ConverseAsync(Stream clientOut, Stream clientIn, Stream serverOut, Stream serverIn)
    {
        foreach (int length in new[] { 1, 2, 3, 64, 1000, 20_000, 5 })
        {
            await PassAsync(clientOut, serverIn, Sample.Bytes(length));
            await PassAsync(serverOut, clientIn, Sample.Bytes(length, seed: 2));
        }

        static async Task PassAsync(Stream from, Stream to, byte[] message)
        {
            Task<byte[]> received = to.TakeAsync(message.Length);
            await from.WriteAsync(message);
            await (from is GZipStream ? from.FlushAsync() : Task.CompletedTask);
            Wire.AssertSame(message, await received);
        }
    }
}
