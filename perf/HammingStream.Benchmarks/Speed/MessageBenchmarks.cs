using System.Net;
using System.Net.Sockets;
using BenchmarkDotNet.Attributes;

namespace HammingStream.Benchmarks;

/// <summary>Messages of 16 bytes over loopback TCP, through a link and bare: many in a row, and one with a reply.</summary>
public class MessageBenchmarks : IDisposable
{
    private const int Messages = 1000;

    private readonly byte[] _message = Samples.Random(16);
    private readonly byte[] _room = new byte[16];
    private Stream[] _bare = [];
    private HammingLink[] _links = [];

    [GlobalSetup]
    public async Task SetupAsync()
    {
        _bare = ConnectSockets();
        _links = await Task.WhenAll(ConnectSockets().Select(line => HammingLink.ConnectAsync(line)));
    }

    [Benchmark(OperationsPerInvoke = Messages)]
    public Task BareInARow() => Task.WhenAll(
        RepeatAsync(() => _bare[0].WriteAsync(_message)),
        RepeatAsync(() => _bare[1].ReadExactlyAsync(_room)));

    [Benchmark(OperationsPerInvoke = Messages)]
    [Versus(nameof(BareInARow))]
    public Task LinkInARow() => Task.WhenAll(
        RepeatAsync(() => _links[0].SendAsync(_message)),
        RepeatAsync(async () => await _links[1].ReceiveAsync()));

    [Benchmark]
    public async Task BareRoundTrip()
    {
        await _bare[0].WriteAsync(_message);
        await _bare[1].ReadExactlyAsync(_room);
        await _bare[1].WriteAsync(_room);
        await _bare[0].ReadExactlyAsync(_room);
    }

    [Benchmark]
    [Versus(nameof(BareRoundTrip))]
    public async Task LinkRoundTrip()
    {
        await _links[0].SendAsync(_message);
        await _links[1].SendAsync(await _links[1].ReceiveAsync());
        await _links[0].ReceiveAsync();
    }

    public void Dispose()
    {
        Array.ForEach(_bare, stream => stream.Dispose());
        Array.ForEach(_links, link => link.Dispose());
        GC.SuppressFinalize(this);
    }

    private static async Task RepeatAsync(Func<ValueTask> step)
    {
        for (int done = 0; done < Messages; done++)
        {
            await step();
        }
    }

    private static Stream[] ConnectSockets()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        var client = new TcpClient { NoDelay = true };
        client.Connect((IPEndPoint)listener.LocalEndpoint);
        Socket accepted = listener.AcceptSocket();
        accepted.NoDelay = true;
        return [client.GetStream(), new NetworkStream(accepted, ownsSocket: true)];
    }
}
