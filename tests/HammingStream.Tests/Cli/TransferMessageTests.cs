using System.IO.Hashing;
using System.Text;

namespace HammingStream.Tests;

/// <summary>The tool against firmware that is written from docs/transfer.md.</summary>
[Trait("DiffersBy", "ToolBuild")]
public class TransferMessageTests : ToolLineTest
{
    // The manual's example, for a file that holds "123456789".
    private static readonly byte[] Offer = [0x46, 0x09, 0x00, 0x00, 0x00];
    private static readonly byte[] Digits = "D123456789"u8.ToArray();
    private static readonly byte[] End = [0x45, 0x26, 0x39, 0xF4, 0xCB];
    private static readonly byte[] Ready = "R"u8.ToArray();
    private static readonly byte[] Stored = "S"u8.ToArray();

    [LinuxFact]
    public async Task Send_cuts_the_file_to_the_smallest_messages_that_can_hold_a_CRC()
    {
        Task<Exit> tool = ExpectAsync(0, $"printf 123456789 > digits; hamming send digits {NearPort}");
        HammingLink device = await StartDeviceAsync(maxMessageSize: 5);
        Assert.Equal(Offer, await NextAsync(device));
        await device.SendAsync(Ready);
        foreach (byte[] expected in new[] { "D1234"u8.ToArray(), "D5678"u8.ToArray(), "D9"u8.ToArray(), End })
        {
            Assert.Equal(expected, await NextAsync(device));
        }

        await device.SendAsync(Stored);
        await tool;
    }

    [LinuxFact]
    public async Task Receive_refuses_a_file_whose_CRC_differs_in_as_many_words_as_fit()
    {
        Task tool = ExpectRefusalAsync(1, $"hamming receive -o out {NearPort}", "does not match the sender's CRC");
        HammingLink device = await OfferAsync(maxMessageSize: 9);
        await device.SendAsync("D123456780"u8.ToArray());
        await device.SendAsync(End);
        Assert.Equal("XThe file", Encoding.UTF8.GetString(await NextAsync(device)));
        await tool;
    }

    [LinuxFact]
    [Trait("Length", "Long")]
    public async Task Receive_outwaits_a_restart_and_answers_in_single_bytes_once_the_file_is_there()
    {
        Task<Exit> tool = ExpectAsync(0, $"hamming receive -o out {NearPort}");
        await StartDeviceAsync();
        HammingLink device = await OfferAsync(maxMessageSize: 1);
        await device.SendAsync(Digits);
        await device.SendAsync(End);
        Assert.Equal(Stored, await NextAsync(device));
        Assert.Equal("123456789"u8.ToArray(), Files["out"]);
        await tool;
    }

    [LinuxFact]
    [Trait("Length", "Long")]
    public async Task Receive_outwaits_a_sender_that_gives_up_before_it_offers_a_file()
    {
        Task<Exit> tool = ExpectAsync(0, $"hamming receive -o out {NearPort}");
        HammingLink quitter = await StartDeviceAsync();

        // The tool's end of the handshake finishes a little later than this one.
        await Task.Delay(TimeSpan.FromSeconds(1));
        quitter.Abort();
        await quitter.DisposeAsync();

        await ExpectAsync(0, $"hamming send small {FarPort}");
        await tool;
        Wire.AssertSame(Small, Files["out"]);
    }

    [LinuxFact]
    [Trait("Length", "Long")]
    public async Task Send_refuses_a_device_whose_messages_cannot_hold_a_CRC()
    {
        Task tool = ExpectRefusalAsync(1, $"hamming send small {NearPort}", "messages of 4 bytes", "needs 5");
        await StartDeviceAsync(maxMessageSize: 4);
        await tool;
    }

    [LinuxTheory]
    [InlineData("Xflash is locked\e[2J", @"did not store the file: flash is locked\x1b[2J")]
    [InlineData("X", "gave no reason")]
    [InlineData("R", "did not say that it had stored")]
    [InlineData("", "did not say that it had stored")]
    [InlineData(null, "has not answered for 4 s")]
    [Trait("Length", "Long")]
    public async Task Send_fails_unless_a_file_that_arrived_whole_is_said_to_be_stored(string answer, string cause)
    {
        Task tool = ExpectRefusalAsync(1, $"cat small | hamming send {NearPort} --timeout 4", cause);
        HammingLink device = await StartDeviceAsync();
        Assert.Equal([(byte)'F', 0xFF, 0xFF, 0xFF, 0xFF], await NextAsync(device));
        await device.SendAsync(Ready);
        List<byte> data = [];
        byte[] message = await NextAsync(device);
        for (; message[0] == 'D'; message = await NextAsync(device))
        {
            data.AddRange(message[1..]);
        }

        Wire.AssertSame(Small, [.. data]);
        Assert.Equal([(byte)'E', .. Crc32.Hash(Small)], message);
        if (answer is null)
        {
            UnplugDevice();
        }
        else
        {
            await device.SendAsync(Encoding.UTF8.GetBytes(answer));
        }

        await tool;
    }

    [LinuxTheory]
    [InlineData("restarts", "The far end has restarted")]
    [InlineData("completes", "stopped before the file's end")]
    [InlineData("aborts", "The far end has given up")]
    [InlineData("babbles", "no part of a transfer")]
    [InlineData("dies", "has not answered for 30 s")]
    [Trait("Length", "Long")]
    public async Task Receive_keeps_the_old_file_if_the_sender_fails_halfway(string fate, string cause)
    {
        Task tool = ExpectRefusalAsync(1, $"hamming receive -f -o data {NearPort}", cause);
        HammingLink device = await OfferAsync(maxMessageSize: 128);
        await device.SendAsync(Digits);
        await device.FlushAsync();
        switch (fate)
        {
            case "restarts":
                await Task.WhenAny(StartDeviceAsync(), tool);
                break;
            case "completes":
                await device.CompleteAsync();
                break;
            case "aborts":
                device.Abort();
                break;
            case "babbles":
                await device.SendAsync(Offer);
                break;
            default:
                UnplugDevice();
                break;
        }

        await tool;
    }

    [LinuxFact]
    [Trait("Length", "Long")]
    public async Task Receive_waits_for_its_sender_for_longer_than_the_usual_timeout()
    {
        Exit exit = await ExpectAsync(0, $"""
            hamming receive -o out {NearPort} &
            sleep 36; hamming send small {FarPort} && wait $!
            """);
        Assert.DoesNotContain("warning", exit.Errors);
        Wire.AssertSame(Small, Files["out"]);
    }

    [LinuxFact]
    [Trait("Length", "Long")]
    public async Task Receive_leaves_a_file_that_appeared_while_it_waited_and_says_so()
    {
        Task<Exit> tool = ExpectAsync(1, $"hamming receive -o out {NearPort}");
        HammingLink device = await OfferAsync(maxMessageSize: 128);
        Files["out"] = Small;
        await device.SendAsync(Digits);
        await device.SendAsync(End);
        Assert.Matches("^XAlready exists.* -f ", Encoding.UTF8.GetString(await NextAsync(device)));
        await tool;
        Wire.AssertSame(Small, Files["out"]);
        Assert.Equal(["data", "data.ham", "out", "small"], Files.Names);
    }

    [LinuxFact]
    [Trait("Length", "Long")]
    public async Task Receive_succeeds_with_a_warning_if_the_line_dies_before_its_answer()
    {
        // The file is more than a pipe holds, so the tool cannot answer until it is read.
        Task<Exit> tool = ExpectAsync(
            0, $"hamming receive -c {NearPort} --timeout 4 | (until [ -e go ]; do sleep 0.02; done; cat > out)");
        HammingLink device = await OfferAsync(maxMessageSize: 128);
        await device.SendAsync((byte[])[(byte)'D', .. Data]);
        await device.SendAsync((byte[])[(byte)'E', .. Crc32.Hash(Data)]);
        await device.FlushAsync();
        UnplugDevice();
        Files["go"] = [];
        Assert.Contains("the sender may not have heard", (await tool).Errors);
        Wire.AssertSame(Data, Files["out"]);
    }

    private async Task<HammingLink> OfferAsync(int maxMessageSize)
    {
        HammingLink device = await StartDeviceAsync(maxMessageSize);
        await device.SendAsync(Offer);
        Assert.Equal(Ready, await NextAsync(device));
        return device;
    }
}
