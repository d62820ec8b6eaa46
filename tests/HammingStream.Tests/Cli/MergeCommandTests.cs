namespace HammingStream.Tests;

/// <summary>What merge mends, and what it says when it cannot.</summary>
public class MergeCommandTests : ToolTest
{
    private static readonly byte[] Large = Sample.Bytes(1_000_000);

    public static TheoryData<HammingFormat> Formats => [HammingFormat.Framed, HammingFormat.Archive];

    [LinuxTheory]
    [MemberData(nameof(Formats))]
    public async Task Two_copies_that_each_lost_a_different_third_make_a_whole(HammingFormat format)
    {
        byte[] whole = Encode(Large, format);
        int third = whole.Length / 3;
        Files["a"] = whole.Overwritten(0, new byte[third]);
        Files["b"] = whole[..^third];
        await ExpectAsync(2, "hamming verify a");
        await ExpectAsync(2, "hamming verify b");

        Exit exit = await ExpectAsync(0, "hamming merge a b -o out");
        Assert.Contains($"2 sources: wrote {whole.Length:N0} bytes to out", exit.Errors);
        Wire.AssertSame(whole, Files["out"]);
    }

    [LinuxTheory]
    [InlineData(HammingFormat.Framed, "hamming merge xaa xab xac xad -o out")]
    [InlineData(HammingFormat.Framed, "hamming merge xac xaa xad xab -o out")]
    [InlineData(HammingFormat.Framed, "cat xad xab xaa xac > joined; hamming merge joined -o out")]
    [InlineData(HammingFormat.Archive, "hamming merge xaa xab xac xad -o out")]
    [InlineData(HammingFormat.Archive, "hamming merge xac xaa xad xab -o out")]
    [InlineData(HammingFormat.Archive, "cat xad xab xaa xac > joined; hamming merge joined -o out")]
    [Trait("Length", "Long")]
    public async Task Volumes_may_be_given_or_joined_in_any_order(HammingFormat format, string script)
    {
        Files["whole"] = Encode(Large, format);
        await ExpectAsync(0, $"split -n 4 whole; {script}");
        Wire.AssertSame(Files["whole"], Files["out"]);
    }

    [LinuxTheory]
    [MemberData(nameof(Formats))]
    public async Task A_partial_copy_followed_by_the_whole_gives_the_whole_once(HammingFormat format)
    {
        byte[] whole = Encode(Large, format);
        Files["resumed"] = [.. whole[..233_624], .. whole];
        await ExpectAsync(0, "hamming merge resumed -o out");
        Wire.AssertSame(whole, Files["out"]);
    }

    [LinuxTheory]
    [MemberData(nameof(Formats))]
    public async Task A_file_in_pieces_is_picked_out_of_a_disk_image(HammingFormat format)
    {
        const int Extent = 128 * 4096;
        byte[] whole = Encode(Large, format);
        byte[][] pieces = [.. whole.Chunk(Extent)];
        byte[] blank = new byte[300 * 4096];
        byte[] otherFile = Sample.Bytes(50 * 4096, seed: 2);
        Files["image"] = [.. blank, .. pieces[2], .. otherFile, .. pieces[0], .. blank, .. pieces[3], .. otherFile, .. pieces[1]];
        Assert.Equal(4, pieces.Length);

        await ExpectAsync(0, "hamming merge -c image | tee out | hamming decode -o decoded");
        Wire.AssertSame(whole, Files["out"]);
        Wire.AssertSame(Large, Files["decoded"]);
    }

    [LinuxFact]
    public async Task Data_that_is_in_no_source_is_named_and_no_output_is_kept()
    {
        // The second and the fifth frame.
        int frame = Reference.FrameLength(65536);
        byte[] holed = Encode(Large, HammingFormat.Framed).Without(4 * frame, frame).Without(frame, frame);
        Files["a"] = holed;
        Files["b"] = holed;
        string[] before = Files.Names;

        Exit exit = await ExpectAsync(2, "hamming merge a b -o out");
        Assert.Contains("lost 65536 bytes at offset 65536\n", exit.Errors);
        Assert.Contains("lost 65536 bytes at offset 262144\n", exit.Errors);
        Assert.Contains("Add another copy", exit.Errors);
        Assert.Equal(before, Files.Names);
    }

    [LinuxFact]
    public async Task A_failed_merge_leaves_an_older_output_as_it_was()
    {
        Files["ruined"] = Ruined;
        await ExpectAsync(2, "hamming merge -f ruined -o data.ham");
        Wire.AssertSame(Encoded, Files["data.ham"]);
    }

    [LinuxTheory]
    [MemberData(nameof(Formats))]
    public Task Two_versions_are_never_mixed(HammingFormat format)
    {
        Files["old"] = Encode(Large, format);
        Files["new"] = Encode(Large.Flipped(4_000_000), format);
        return ExpectRefusalAsync(2, "hamming merge old new -o out", "more than one stream");
    }

    [LinuxTheory]
    [InlineData("hamming merge data -o out")]
    [InlineData("hamming merge /dev/null -o out")]
    [InlineData("hamming encode -c --format packed data | hamming merge -o out")]
    public Task Input_without_frames_is_refused(string script) => ExpectRefusalAsync(2, script, "No frame was found");

    private static byte[] Encode(byte[] data, HammingFormat format) => Wire.Encode(data, Wire.Options(format));
}
