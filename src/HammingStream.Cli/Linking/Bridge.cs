using HammingStream.Cli.Files;
using HammingStream.Cli.Platform;

namespace HammingStream.Cli.Linking;

/// <summary>Joins an input and an output to a link, until both directions have ended or either has failed.</summary>
internal sealed class Bridge(Input input, Output output)
{
    private const int LongestMessage = 1024;

    public long BytesSent { get; private set; }

    public async Task RunAsync(HammingLink link)
    {
        Task sending = Task.Run(() => SendAsync(link));
        Task receiving = Task.Run(() => ReceiveAsync(link));
        await LinkRunner.AwaitReceivingAsync(receiving, sending);

        // Receiving no longer tells of a failure, and the input may be idle for long.
        await await Task.WhenAny(sending, link.Closed);
        await sending;
    }

    private async Task SendAsync(HammingLink link)
    {
        byte[] buffer = new byte[Math.Min(link.MaxMessageSize, LongestMessage)];
        while (input.Stream.Read(buffer) is > 0 and int count)
        {
            await link.SendAsync(buffer.AsMemory(0, count));
            BytesSent += count;
        }

        await link.CompleteAsync();
    }

    private async Task ReceiveAsync(HammingLink link)
    {
        while (await link.ReceiveAsync() is { } message)
        {
            output.Write(message);
        }

        output.Commit();
        StandardStreams.EndOutput();
    }
}
