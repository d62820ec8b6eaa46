using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace HammingStream.Benchmarks;

/// <summary>
/// A 64-byte echo over loopback TCP, bare and through duplex streams. A round trip depends mostly on where the scheduler
/// has put the two ends, so short batches of each take turns and the median of their ratios counts.
/// </summary>
internal static class EchoRoundTrip
{
    private const int Batches = 400;
    private const int TripsPerBatch = 200;

    public static async Task RunAsync()
    {
        foreach (bool sync in new[] { true, false })
        {
            await using Stream bare = await ConnectAsync(stream => stream, sync), duplex = await ConnectAsync(stream => new HammingDuplexStream(stream), sync);
            var times = new List<(double Bare, double Duplex)>();
            for (int batch = 0; batch < Batches; batch++)
            {
                times.Add((await TimeAsync(bare, sync), await TimeAsync(duplex, sync)));
            }

            Console.WriteLine($"{(sync ? "sync" : "async")}: bare {Median(times.Select(time => time.Bare)):F1} us, "
                + $"duplex {Median(times.Select(time => time.Duplex)):F1} us, ratio {Median(times.Select(time => time.Duplex / time.Bare)):F2}");
        }
    }

    private static double Median(IEnumerable<double> values) => values.Order().ElementAt(Batches / 2);

    private static async Task<double> TimeAsync(Stream stream, bool sync)
    {
        byte[] message = Samples.Random(64);
        long start = Stopwatch.GetTimestamp();
        for (int trip = 0; trip < TripsPerBatch; trip++)
        {
            if (sync)
            {
                stream.Write(message);
                stream.ReadExactly(message);
            }
            else
            {
                await stream.WriteAsync(message);
                await stream.ReadExactlyAsync(message);
            }
        }

        return Stopwatch.GetElapsedTime(start).TotalMicroseconds / TripsPerBatch;
    }

    private static async Task<Stream> ConnectAsync(Func<Stream, Stream> wrap, bool sync)
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        var client = new TcpClient { NoDelay = true };
        await Task.Run(() => client.Connect((IPEndPoint)listener.LocalEndpoint));
        Socket accepted = listener.AcceptSocket();
        accepted.NoDelay = true;
        Stream server = wrap(new NetworkStream(accepted, ownsSocket: true));
        _ = sync ? Task.Factory.StartNew(() => server.CopyTo(server), TaskCreationOptions.LongRunning) : server.CopyToAsync(server);
        return wrap(client.GetStream());
    }
}
