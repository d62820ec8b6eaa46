using System.Globalization;
using System.Text.RegularExpressions;

namespace HammingStream.Tests;

/// <summary>What merge mends, and what it says when it cannot.</summary>
[Trait("Length", "Long")]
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
    public async Task Data_that_was_not_found_is_named_and_no_output_is_kept()
    {
        // The second and the fifth frame.
        int frame = Reference.LaterFrameLength(65536);
        byte[] holed = Encode(Large, HammingFormat.Framed)
            .Without(Reference.FrameStart(4, 65536), frame)
            .Without(Reference.FrameStart(1, 65536), frame);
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
    public async Task Two_versions_are_never_mixed_and_either_can_be_chosen(HammingFormat format)
    {
        Files["old"] = Encode(Large, format);
        Files["new"] = Encode(Large.Flipped(4_000_000), format);
        string said = (await ExpectAsync(2, "hamming merge old new -o out")).Errors;
        Assert.Matches("(?s)more than one stream.*--stream.*stream 1: .*complete.*stream 2: .*complete", said);
        Assert.Contains(
            "There is no stream 3", (await ExpectAsync(1, "hamming merge --stream 3 old new -o out")).Errors);
        Assert.DoesNotContain("out", Files.Names);

        await ExpectAsync(0, "hamming merge --stream 2 old new -o out");
        Wire.AssertSame(Files["new"], Files["out"]);
    }

    [LinuxFact]
    public async Task A_whole_older_version_is_written_only_by_choice_and_with_its_own_time()
    {
        // The newer version lacks its second frame.
        Files["new"] = Encode(Data.Flipped(0), HammingFormat.Framed).Without(120_000, 100_000);
        string said = (await ExpectAsync(2, "touch -d @1000000000 data.ham; hamming merge new data.ham -o out")).Errors;
        Assert.Contains("stream 1: framed, no parity, 200,000 bytes, incomplete (134,464 recoverable)", said);
        await ExpectAsync(2, "hamming merge --salvage new data.ham -o out");
        Assert.DoesNotContain("out", Files.Names);

        Exit exit = await ExpectAsync(0, "hamming merge -q --stream 2 new data.ham -o out && stat -c %Y out");
        Assert.StartsWith("hamming: warning: 2 sources: Only stream 2 was written", exit.Errors);
        Assert.Equal("1000000000\n", exit.Output);
        Wire.AssertSame(Encoded, Files["out"]);
    }

    [LinuxFact]
    public async Task A_newer_version_that_breaks_off_before_its_edit_does_not_lend_its_time()
    {
        Files["new"] = Encoded[..150_000];
        Exit exit = await ExpectAsync(0, "touch -d @1000000000 data.ham; hamming merge new data.ham -o out && stat -c %Y out");
        Assert.Equal("1000000000\n", exit.Output);
    }

    [LinuxFact]
    public async Task A_last_stream_of_which_no_frame_verifies_is_named()
    {
        Files["log"] = [.. Encoded, .. Encode(Data[..1000], HammingFormat.Framed).Overwritten(100, new byte[1000])];
        string remnant = $"of which no frame verifies, at byte {Encoded.Length}";
        Assert.Contains(remnant, (await ExpectAsync(2, "hamming merge log -o out")).Errors);
        Assert.Contains(remnant, (await ExpectAsync(0, "hamming list log")).Errors);
        Assert.Contains(remnant, (await ExpectAsync(0, "hamming merge --stream 1 log -o out")).Errors);
        Wire.AssertSame(Encoded, Files["out"]);
    }

    [LinuxTheory]
    [MemberData(nameof(Formats))]
    public async Task A_salvage_names_the_volume_to_look_for_and_is_completed_by_it(HammingFormat format)
    {
        Files["whole"] = Encode(Large, format);
        string said =
            (await ExpectAsync(2, "split -b 400000 whole; hamming merge --salvage xaa xac xad xae -o partial")).Errors;
        GroupCollection range = Regex.Match(said, @"bytes (\d+) to (\d+) of the encoded file").Groups;
        int frame = Reference.FrameLength(65536);
        Assert.InRange(int.Parse(range[1].Value, CultureInfo.InvariantCulture), 400_000 - frame, 400_000 + frame);
        Assert.InRange(int.Parse(range[2].Value, CultureInfo.InvariantCulture), 800_000 - frame, 800_000 + frame);
        Assert.Contains("No checksum crosses a gap", said);

        await ExpectAsync(2, "hamming decode --salvage partial -o decoded");
        Wire.AssertSame(Large[600_000..], Files["decoded"].AsSpan(600_000));

        await ExpectAsync(0, "hamming merge --salvage partial xab -o out");
        Wire.AssertSame(Files["whole"], Files["out"]);
    }

    [LinuxFact]
    public async Task A_salvage_warns_that_the_parts_around_a_gap_may_be_of_different_files()
    {
        const string Warning = "warning: 2 sources: No checksum crosses a gap";
        Files["start"] = Encode(new byte[Large.Length], HammingFormat.Framed)[..500_000];
        Files["end"] = Encode(Large, HammingFormat.Framed)[^500_000..];
        Assert.Contains(Warning, (await ExpectAsync(2, "hamming merge -q --salvage start end -o mixed")).Errors);

        Assert.DoesNotContain("No checksum", (await ExpectAsync(2, "hamming merge --salvage start -o part")).Errors);
    }

    [LinuxFact]
    public async Task Small_frames_and_bare_delimiters_need_little_memory()
    {
        // 256 MiB, in hex. A native build does not understand a leading 0x.
        const string SmallHeap = "DOTNET_GCHeapHardLimit=10000000";
        Files["log"] = Wire.Encode(Sample.Bytes(30_000_000), Wire.Frames(100));
        await ExpectAsync(0, $"{SmallHeap} hamming merge -c log | cmp log -");

        Files["bare"] = Enumerable.Repeat(Files["log"][..9], 3_000_000).Join();
        await ExpectRefusalAsync(2, $"{SmallHeap} hamming merge bare -o out", "No frame was found");

        byte[] laterFrames = Files["log"][Reference.FrameStart(1, 100)..];
        Files["scattered"] = Enumerable.Reverse(laterFrames.Chunk(Reference.LaterFrameLength(100))).Join();
        await ExpectRefusalAsync(
            1, $"{SmallHeap} hamming merge scattered -o out", "too many frames or separate pieces");
    }

    [LinuxTheory]
    [InlineData("hamming merge data -o out")]
    [InlineData("hamming merge /dev/null -o out")]
    [InlineData("hamming encode -c --format packed data | hamming merge -o out")]
    public Task Input_without_frames_is_refused(string script) => ExpectRefusalAsync(2, script, "No frame was found");

    private static byte[] Encode(byte[] data, HammingFormat format) => Wire.Encode(data, Wire.Options(format));
}
