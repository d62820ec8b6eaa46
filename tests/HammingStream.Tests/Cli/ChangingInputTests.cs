namespace HammingStream.Tests;

/// <summary>The tool writes to a FIFO, so that it waits in the middle of its input while the test changes that.</summary>
[Trait("Length", "Long")]
public class ChangingInputTests : ToolTest
{
    private static readonly byte[] Large = Sample.Bytes(3_000_000);

    [LinuxTheory]
    [InlineData("truncate -s 2000000 in")]
    [InlineData("printf x | dd of=in conv=notrunc status=none")]
    [InlineData("printf x | dd of=in conv=notrunc status=none seek=5000")]
    [InlineData("printf x | dd of=in conv=notrunc status=none; touch -d @1000000000 in")]
    [InlineData("head -c 4000000 /dev/zero > in")]
    public async Task An_input_that_is_cut_or_rewritten_fails_with_no_end_marker(string change)
    {
        Files["in"] = Large;
        Assert.Contains("in: The file was cut short or rewritten", (await ExpectAsync(1, Script("encode", change))).Errors);
        Assert.Contains("truncated", Wire.Decode(Files["out"]).Error.Message);
    }

    [LinuxFact]
    public async Task A_file_that_only_grew_gets_a_warning()
    {
        Files["in"] = Large;
        Assert.Contains("in: The file grew", (await ExpectAsync(0, Script("encode", "cat data >> in"))).Errors);
        Wire.Decode(Files["out"]).AssertWhole([.. Large, .. Data]);
    }

    [LinuxFact]
    public async Task A_new_name_or_mode_is_no_change()
    {
        Files["in"] = Large;
        Assert.Empty((await ExpectAsync(0, Script("encode", "chmod 600 in; mv in rotated"))).Errors);
        Wire.Decode(Files["out"]).AssertWhole(Large);
    }

    [LinuxTheory]
    [InlineData("decode --format packed", HammingFormat.Packed)]
    [InlineData("noise", HammingFormat.Packed)]
    [InlineData("repair", HammingFormat.Framed)]
    public async Task The_other_commands_notice_too(string command, HammingFormat format)
    {
        // A repair reads 16 MiB of its input before it writes.
        Files["in"] = Wire.Encode(Sample.Bytes(12_000_000), Wire.Options(format));
        Exit exit = await ExpectAsync(1, Script(command, "printf x | dd of=in conv=notrunc status=none"));
        Assert.Contains("rewritten", exit.Errors);
    }

    [LinuxFact]
    public async Task No_output_file_is_kept()
    {
        await ExpectAsync(1, $"""
            truncate -s 64G in; "$@" encode in &
            {AwaitTemporaryFile}; truncate -s 1000 in; wait $!
            """);
        Assert.Equal(["data", "data.ham", "in"], Files.Names);
    }

    private static string Script(string command, string change) => $$"""
        touch -d @1000000000 in; mkfifo fifo; hamming {{command}} -q in -o fifo &
        { dd bs=1 count=1 status=none; {{change}}; cat; } < fifo > out; wait $!
        """;
}
