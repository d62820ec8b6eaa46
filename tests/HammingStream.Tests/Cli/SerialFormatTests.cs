using System.Diagnostics;

namespace HammingStream.Tests;

public class SerialFormatTests : ToolTest
{
    private static readonly byte[] Log = Wire.Encode(Data, HammingOptions.Serial);

    [LinuxFact]
    public async Task Serial_is_the_preset_and_needs_no_end_marker()
    {
        await ExpectAsync(0, "hamming encode --format serial data -o log");
        Wire.AssertSame(Log, Files["log"]);

        await ExpectAsync(0, $"head -c {At(3)} log | hamming decode --format serial -o out");
        Wire.AssertSame(Data[..768], Files["out"]);
    }

    [LinuxTheory]
    [InlineData("")]
    [InlineData("--salvage")]
    public async Task A_log_is_joined_late_and_followed_across_a_restart_with_nothing_invented(string flag)
    {
        // It is joined in the middle of frame 499, and the sender starts again after frame 502.
        Files["in"] = [.. Log[(At(500) - 200)..At(503)], .. Log[..At(2)]];
        Exit exit = await ExpectAsync(2, $"hamming decode --format serial --rm {flag} in -o out");
        Wire.AssertSame([.. Data[(500 * 256)..(503 * 256)], .. Data[..512]], Files["out"]);
        Assert.Contains("Not removed", exit.Errors);
        Assert.DoesNotContain("merge", exit.Errors);
    }

    [LinuxFact]
    public async Task A_loss_is_told_while_the_line_is_still_open()
    {
        Process tool = Start("hamming decode --format serial > out");
        await tool.StandardInput.BaseStream.WriteAsync(Log[..At(3)].Without(At(1), At(2) - At(1)));
        await tool.StandardInput.BaseStream.FlushAsync();
        string told = await tool.StandardError.ReadLineAsync().WaitAsync(Sample.Patience);
        tool.StandardInput.Close();

        Assert.Equal(2, (await Folder.FinishAsync(tool)).Status);
        Assert.Equal("hamming: standard input: lost 256 bytes at offset 256", told);
    }

    private static int At(int frame) => Reference.FrameStart(frame, 256);
}
