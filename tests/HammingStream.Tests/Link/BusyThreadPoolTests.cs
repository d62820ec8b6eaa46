using System.IO.Ports;

namespace HammingStream.Tests;

/// <summary>These take the whole thread pool, so they run alone.</summary>
[CollectionDefinition(nameof(BusyThreadPoolTests), DisableParallelization = true)]
[Collection(nameof(BusyThreadPoolTests))]
[Trait("Length", "Long")]
[Trait("Needs", "Host")]
[Trait("DiffersBy", "Runtime")]
public class BusyThreadPoolTests
{
    private static readonly HammingLinkOptions Options = new() { Timeout = TimeSpan.FromSeconds(2) };

    [LinuxFact]
    public async Task Links_on_ports_and_on_streams_with_only_blocking_calls_need_no_thread_of_the_pool()
    {
        using PseudoTerminal left = new(), right = new();
        using SerialPort first = new(left.Path), second = new(right.Path);
        first.Open();
        second.Open();
        _ = Link.Relay(left.Master, right.Master);
        _ = Link.Relay(right.Master, left.Master);
        (Stream near, Stream far) = Link.Tcp();
        await using LinkPair onPorts = await LinkPair.ConnectAsync((first.BaseStream, second.BaseStream), Options);
        await using LinkPair onStreams = await LinkPair.ConnectAsync((new QuirkyLine(near), new QuirkyLine(far)), Options);

        var release = new ManualResetEventSlim();
        try
        {
            for (int item = 0; item < 1000; item++)
            {
                ThreadPool.QueueUserWorkItem(_ => release.Wait());
            }

            Thread.Sleep(2 * Options.Timeout);
            PassBlocking(onPorts);
            PassBlocking(onStreams);
        }
        finally
        {
            release.Set();
        }
    }

    private static void PassBlocking(LinkPair pair)
    {
        byte[] received = new byte[10_000];
        pair.A.AsStream().Write(Sample.Bytes(received.Length));
        pair.B.AsStream().ReadExactly(received);
        Wire.AssertSame(Sample.Bytes(received.Length), received);
    }
}
