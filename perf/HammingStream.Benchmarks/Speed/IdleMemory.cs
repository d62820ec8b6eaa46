using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace HammingStream.Benchmarks;

/// <summary>
/// The managed memory that one idle end of a loopback connection holds, after 256 KiB each way and with a zero-byte
/// read pending. The socket's own share is included, and shown alone in the first line.
/// </summary>
internal static class IdleMemory
{
    private const int Connections = 200;

    private static readonly byte[] Message = Samples.Random(256 * 1024);

    public static async Task RunAsync()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using X509Certificate2 certificate = new CertificateRequest("CN=localhost", key, HashAlgorithmName.SHA256)
            .CreateSelfSigned(DateTimeOffset.UnixEpoch, DateTimeOffset.UnixEpoch.AddYears(200));

        await ReportAsync("bare socket", (client, server) => Task.FromResult<Stream[]>([client, server]));
        await ReportAsync("duplex", (client, server) => Task.FromResult<Stream[]>([new HammingDuplexStream(client), new HammingDuplexStream(server)]));
        await ReportAsync("SslStream", async (client, server) =>
        {
            var near = new SslStream(client, leaveInnerStreamOpen: false, (_, presented, _, _) => certificate.Equals(presented));
            var far = new SslStream(server);
            await Task.WhenAll(near.AuthenticateAsClientAsync("localhost"), far.AuthenticateAsServerAsync(certificate));
            return [near, far];
        });
    }

    private static async Task ReportAsync(string name, Func<Stream, Stream, Task<Stream[]>> wrap)
    {
        // The first batch fills the array pool, which all connections share.
        List<Stream> ends = await OpenAsync(wrap);
        long before = GC.GetTotalMemory(forceFullCollection: true);
        ends.AddRange(await OpenAsync(wrap));
        long held = GC.GetTotalMemory(forceFullCollection: true) - before;
        Console.WriteLine($"{name}: {held / (2.0 * Connections) / 1024:F1} KiB an idle end");

        // All at once, because an end that closes alone lingers for its peer.
        await Task.WhenAll(ends.Select(end => end.DisposeAsync().AsTask()));
    }

    private static async Task<List<Stream>> OpenAsync(Func<Stream, Stream, Task<Stream[]>> wrap)
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        var ends = new List<Stream>();
        byte[] room = new byte[Message.Length];
        for (int count = 0; count < Connections; count++)
        {
            var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
            await socket.ConnectAsync(listener.LocalEndpoint);
            Stream[] pair = await wrap(new NetworkStream(socket, ownsSocket: true), new NetworkStream(await listener.AcceptSocketAsync(), ownsSocket: true));
            await Task.WhenAll(pair[0].WriteAsync(Message).AsTask(), pair[1].ReadExactlyAsync(room).AsTask());
            await Task.WhenAll(pair[1].WriteAsync(Message).AsTask(), pair[0].ReadExactlyAsync(room).AsTask());
            Array.ForEach(pair, end => _ = end.ReadAsync(Memory<byte>.Empty).AsTask());
            ends.AddRange(pair);
        }

        return ends;
    }
}
