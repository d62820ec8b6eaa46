using System.Diagnostics;
using HammingStream.LinkSimulation;

namespace HammingStream.Tests;

/// <summary>
/// <see cref="HammingLink"/> against echo firmware on an ATmega328P in simavr. On a loaded machine the board only runs
/// slower, and nothing here depends on its speed.
/// </summary>
[Trait("Needs", "Firmware")]
public class FirmwareTests
{
    private const string BitErrorRate = "2e-3";
    private const string BytesBeforeBoardResets = "8000";
    private const int MessagesInFullRun = 100;

    private static readonly HammingLinkOptions Options =
        new() { BaudRate = 115_200, Timeout = TimeSpan.FromSeconds(100) };

    [FirmwareTheory]
    [InlineData("echo.elf")]
    [InlineData("sketch.elf")]
    public async Task Firmware_echoes_through_noise_and_a_reset_of_each_side(string firmware)
    {
        using Process bridge =
            FirmwareBuild.Start("bridge", FirmwareBuild.PathOf(firmware), BitErrorRate, BytesBeforeBoardResets);
        try
        {
            var port = new BoardPort(bridge);
            HammingLink first = await HammingLink.ConnectAsync(port, Options);
            Assert.Equal(128, first.MaxMessageSize);

            var restart = await Assert.ThrowsAsync<HammingLinkException>(
                () => ExchangeAsync(first, seed: 1, int.MaxValue));
            Assert.Equal(HammingLinkError.PeerRestarted, restart.Error);
            Assert.True(restart.UnconfirmedMessages > 0);

            await first.ReconnectAsync();
            await ExchangeAsync(first, seed: 2, count: 30);
            await SendAsync(first, Messages.OfLength(100), count: 100);
            Assert.NotNull(await first.ReceiveAsync());
            port.Crash();
            first.Abort();
            await first.DisposeAsync();

            await using HammingLink second = await HammingLink.ConnectAsync(new BoardPort(bridge), Options);
            await ExchangeAsync(second, seed: 3, MessagesInFullRun);
            await second.CompleteAsync();
            Assert.Null(await second.ReceiveAsync());
            Assert.True(second.GetStatistics().CorrectedBits > 0);
        }
        finally
        {
            bridge.Kill();
        }
    }

    private static async Task ExchangeAsync(HammingLink link, int seed, int count)
    {
        var messages = Messages.Mixed(link.MaxMessageSize, seed);
        await Task.WhenAll(ExpectAsync(link, messages, count), SendAsync(link, messages, count));
    }

    private static async Task SendAsync(HammingLink link, Messages messages, int count)
    {
        for (int index = 0; index < count; index++)
        {
            await link.SendAsync(messages[index]);
        }
    }

    private static async Task ExpectAsync(HammingLink link, Messages messages, int count)
    {
        for (int index = 0; index < count; index++)
        {
            Assert.Equal(messages[index], await link.ReceiveAsync());
        }
    }
}
