using HammingStream.LinkSimulation;

namespace HammingStream.Tests;

/// <summary>Two connected links, which are aborted and disposed together.</summary>
internal sealed record LinkPair(HammingLink A, HammingLink B) : IAsyncDisposable
{
    public static Task<LinkPair> OverTcpAsync(HammingLinkOptions options = null) => ConnectAsync(Link.Tcp(), options);

    /// <summary>A fast line in real time, at a bit error rate of 1e-2 and with slips.</summary>
    public static Task<LinkPair> OverNoisyLineAsync() => ConnectAsync(
        PacedStream.CreatePair(new LineModel { BaudRate = 2_000_000, Delay = 0.001, FlipRate = 1e-2, SlipRate = 1e-3 }));

    public static async Task<LinkPair> ConnectAsync((Stream, Stream) line, HammingLinkOptions options = null, bool leaveOpen = false)
    {
        HammingLinkOptions peerOptions = options?.Mode == HammingLinkMode.Primary ? options.WithMode(HammingLinkMode.Secondary) : options;
        Task<HammingLink> first = HammingLink.ConnectAsync(line.Item1, options, leaveOpen);
        Task<HammingLink> second = HammingLink.ConnectAsync(line.Item2, peerOptions, leaveOpen);
        return new LinkPair(await first, await second);
    }

    /// <summary>Has both ends send and receive at once, and checks all that arrives.</summary>
    public async Task ExchangeAsync(Messages messages, int count)
    {
        await Task.WhenAll(SendAsync(A), SendAsync(B), ReceiveAsync(A), ReceiveAsync(B)).WaitAsync(Sample.Patience);

        async Task SendAsync(HammingLink link)
        {
            for (int index = 0; index < count; index++)
            {
                await link.SendAsync(messages[index]);
            }

            await link.CompleteAsync();
        }

        async Task ReceiveAsync(HammingLink link)
        {
            for (int index = 0; index < count; index++)
            {
                Wire.AssertSame(messages[index], await link.ReceiveAsync());
            }

            Assert.Null(await link.ReceiveAsync());
        }
    }

    public async ValueTask DisposeAsync()
    {
        A.Abort();
        B.Abort();
        await Task.WhenAll(A.DisposeAsync().AsTask(), B.DisposeAsync().AsTask());
    }
}
