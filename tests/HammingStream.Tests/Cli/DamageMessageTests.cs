namespace HammingStream.Tests;

/// <summary>Each command that reads encoded data names the cause of a failure, and the way out.</summary>
[Trait("Length", "Long")]
public class DamageMessageTests : ToolTest
{
    private static readonly byte[] OtherBytes = Sample.Bytes(5000);

    public static TheoryData<string> Readers => ["decode in -o out", "verify in", "verify --json in", "repair in"];

    [LinuxTheory]
    [MemberData(nameof(Readers))]
    public async Task Other_bytes_after_the_end_leave_the_data_whole(string command)
    {
        Files["in"] = [.. Encoded, .. OtherBytes];
        string said = await FailAsync(command);
        Assert.Contains($"from byte {Encoded.Length} on. The data before them, 200,000 bytes, is whole.", said);
        Assert.Contains("hamming decode --salvage", said);
    }

    [LinuxTheory]
    [InlineData("framed")]
    [InlineData("archive")]
    public async Task Salvage_writes_exactly_the_data_before_other_bytes(string format)
    {
        Files["other"] = OtherBytes;
        await ExpectAsync(0, $"hamming encode -c --format {format} data | cat - other > in");
        string said = await FailAsync("decode --salvage in -o out");
        Assert.Contains("is whole", said);
        Assert.DoesNotContain("lost", said);
        Wire.AssertSame(Data, Files["out"]);
    }

    [LinuxFact]
    public async Task Data_with_a_loss_is_not_called_whole_because_other_bytes_follow()
    {
        Files["in"] = [.. Ruined, .. OtherBytes];
        string said = await FailAsync("verify in");
        Assert.Contains("Other bytes follow", said);
        Assert.DoesNotContain("is whole", said);
    }

    [LinuxTheory]
    [MemberData(nameof(Readers))]
    public async Task Volumes_joined_in_the_wrong_order_point_to_merge(string command)
    {
        await ExpectAsync(0, "split -n 3 data.ham && cat xaa xac xab > in");
        Assert.Contains("hamming merge", await FailAsync(command));
    }

    [LinuxTheory]
    [MemberData(nameof(Readers))]
    public async Task A_transfer_in_text_mode_is_named(string command)
    {
        Files["in"] = File.ReadAllBytes("Data/Damaged/crlf.ham");
        string said = await FailAsync(command);
        Assert.Contains("a transfer in text mode", said);
        Assert.Contains("binary mode", said);
    }

    [LinuxTheory]
    [InlineData("packed", 1)]
    [InlineData("unpacked", 3)]
    public async Task Bare_codewords_that_are_cut_do_not_point_to_merge(string format, int length)
    {
        await ExpectAsync(0, $"hamming encode --format {format} data -o whole && head -c {length} whole > in");
        foreach (string command in new[] { "decode -o out", "verify" })
        {
            string said = await FailAsync($"{command} --format {format} in");
            Assert.Contains($"truncated: it ends at byte {length}", said);
            Assert.Contains("decode with -c", said);
            Assert.DoesNotContain("merge", said);
        }
    }

    [LinuxTheory]
    [InlineData("repair in")]
    [InlineData("decode in -o out")]
    public async Task A_command_that_stops_at_a_loss_does_not_call_it_the_only_one(string command)
    {
        int frame = Reference.LaterFrameLength(1000);
        Files["in"] = Wire.Encode(Data, Wire.Frames(1000))
            .Without(Reference.FrameStart(9, 1000), frame)
            .Without(Reference.FrameStart(1, 1000), frame);
        Assert.Contains(
            "The first loss is 1,000 bytes at data offset 1000; 'hamming verify' lists", await FailAsync(command));
        Assert.Contains("2 ranges lost", await FailAsync("verify in"));
    }

    [LinuxFact]
    public async Task A_format_is_advised_only_on_evidence()
    {
        Files["inverted"] = [.. Encoded.Select(value => (byte)~value)];
        Files["text"] = [0xFF, 0xFE, .. Encoded.SelectMany(value => new byte[] { value, 0 })];
        string said = await FailAsync("verify inverted text data");
        Assert.Matches("inverted: .*every bit inverted.*\n.*text: .*UTF-16.*\n.*data: No frame", said);
        Assert.DoesNotContain("--format", said);
    }

    private async Task<string> FailAsync(string command)
    {
        Exit exit = await ExpectAsync(2, $"hamming {command}");
        return exit.Output + exit.Errors;
    }
}
