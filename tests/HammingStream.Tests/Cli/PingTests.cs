using System.Text.Json.Nodes;

namespace HammingStream.Tests;

[Trait("DiffersBy", "ToolBuild")]
public class PingTests : ToolLineTest
{
    [LinuxFact]
    public async Task It_measures_the_line_and_neither_sends_nor_takes_a_message()
    {
        Task<Exit> tool = ExpectAsync(0, $"hamming ping {NearPort} --seconds 2 --json");
        HammingLink device = await StartDeviceAsync();
        await device.SendAsync("reading"u8.ToArray());
        JsonNode summary = JsonNode.Parse((await tool).Output);
        Assert.True((bool)summary["connected"]);
        Assert.True((double)summary["roundTripMs"] > 0);
        Assert.InRange((double)summary["bitErrorRate"], 1e-5, 1e-2);
        Assert.InRange((long)summary["damagedPackets"], 0, (long)summary["packetsReceived"]);
        var end = await Assert.ThrowsAsync<HammingLinkException>(() => NextAsync(device));
        Assert.Equal((HammingLinkError.PeerClosed, 1), (end.Error, end.UnconfirmedMessages));
    }

    [LinuxFact]
    [Trait("Length", "Long")]
    public async Task It_shows_each_second_and_a_summary_and_leaves_a_receiver_waiting()
    {
        Exit exit = await ExpectAsync(0, $"""
            hamming receive -q -o out {FarPort} &
            hamming ping {NearPort} --seconds 2 && hamming send -q small {NearPort} && wait $!
            """);
        const string Figures = @"\d+ packets? sent, \d+ received, \d+ damaged, round trip [\d.,]+ ms, "
            + @"bit error rate \S+, \d+ stray bytes?, .*code.* in, .*code.* out\n";

        // The summary repeats the last second, so the farewells do not read as losses.
        Assert.Matches($@"(?m)^2 s: ({Figures})(heard: .*\n)*{Near}: \1", exit.Output);
        Wire.AssertSame(Small, Files["out"]);
    }

    [LinuxTheory]
    [InlineData("", "heard: \\x1b[2Jboot é\\x9b\\x07\nheard: login:\n")]
    [InlineData("--json", "\"strayText\":\"\\u001B[2Jboot \\u00E9\\u009B\\u0007\\r\\nlogin:\",\"error\":\"Bytes were heard")]
    [Trait("Length", "Long")]
    public async Task With_no_connection_it_says_what_it_heard_and_no_control_code_gets_out(string option, string expected)
    {
        using var board = new PseudoTerminal();
        using var holder = board.OpenRaw();
        Task<Exit> tool = ExpectAsync(1, $"hamming ping --port {board.Path} --timeout 3 {option}");
        await board.Master.TakeAsync(1);
        board.Master.Write("\e[2Jboot é\u009b\a\r\nlogin:"u8);
        Exit exit = await tool;
        Assert.Contains(expected, exit.Output);
        Assert.Contains("Bytes were heard, but no packet", exit.Errors);
    }

    [LinuxFact]
    [Trait("Length", "Long")]
    public async Task A_far_end_that_dies_fails_the_test()
    {
        Task<Exit> tool = ExpectAsync(1, $"hamming ping {NearPort} --seconds 1000 --timeout 2");
        HammingLink device = await StartDeviceAsync();
        while (device.GetStatistics().RoundTripTime == TimeSpan.Zero)
        {
            await Task.Delay(10);
        }

        UnplugDevice();
        Exit exit = await tool;
        Assert.Contains("no answer", exit.Output);
        Assert.Contains("The far end has not answered for 2 s", exit.Errors);
    }
}
