namespace HammingStream.Tests;

[Trait("Needs", "Host")] // Too slow for the emulators.
public class MergeTests
{
    private static readonly byte[] Data = Sample.Bytes(3_000_000);

    public static TheoryData<HammingFormat> Formats => [HammingFormat.Archive, HammingFormat.Framed];

    [Theory]
    [MemberData(nameof(Formats))]
    public async Task Two_copies_that_each_lost_a_different_third_make_a_whole(HammingFormat format)
    {
        byte[] wire = Encode(Data, format);
        int third = wire.Length / 3;
        byte[] blanked = wire.Overwritten(0, new byte[third]);
        byte[] shortened = wire.Without(third, third);
        Assert.Throws<InvalidDataException>(() => Merge(blanked));
        Wire.AssertSame(wire, Merge(blanked, shortened));

        var output = new MemoryStream();
        await HammingRepair.MergeAsync([new MemoryStream(shortened), new MemoryStream(blanked)], output);
        Wire.AssertSame(wire, output.ToArray());
    }

    [Theory]
    [InlineData(HammingFormat.Archive, 2_000_000)]
    [InlineData(HammingFormat.Archive, 50_000)]
    [InlineData(HammingFormat.Framed, 2_000_000)]
    [InlineData(HammingFormat.Framed, 300_000)]
    [InlineData(HammingFormat.Framed, 131_072)]
    [Trait("Length", "Long")]
    public void Volumes_may_be_given_or_joined_in_any_order(HammingFormat format, int volumeLength)
    {
        byte[] wire = Encode(Data, format);
        byte[][] volumes = [.. wire.Chunk(volumeLength)];
        new Random(1).Shuffle(volumes);
        Wire.AssertSame(wire, Merge(volumes));
        Wire.AssertSame(wire, Merge(volumes.Join()));
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void Volumes_shorter_than_a_frame_must_come_in_order_and_splitting_counts_as_no_damage(HammingFormat format)
    {
        byte[] wire = Encode(Data, format);
        var output = new MemoryStream();
        HammingRepair.Merge(wire.Chunk(5000).Select(volume => new MemoryStream(volume)), output);
        Wire.AssertSame(wire, output.ToArray());
        Assert.Equal(0, HammingRepair.Merge([new MemoryStream(wire[2_010_000..]), new MemoryStream(wire[..2_010_000])], Stream.Null).CorrectedBits);
    }

    [Fact]
    public void Joined_Framed_volumes_of_any_length_from_two_frames_up_lose_no_frame()
    {
        byte[] wire = Wire.Encode(Sample.Bytes(20_000), Wire.Frames(400));
        var failures = new List<string>();
        for (int length = 2 * Reference.LaterFrameLength(400); length < 3 * Reference.LaterFrameLength(400); length += 3)
        {
            byte[][] volumes = [.. wire.Chunk(length)];
            new Random(length).Shuffle(volumes);
            if (Record.Exception(() => Wire.AssertSame(wire, Merge(volumes.Join()))) is { } failure)
            {
                failures.Add($"{length}: {failure.Message}");
            }
        }

        Assert.True(failures.Count == 0, $"{failures.Count} lengths failed.\n{string.Join('\n', failures.Take(10))}");
    }

    [Fact]
    public void A_Framed_file_may_be_split_at_any_byte()
    {
        byte[] wire = Wire.Encode(Sample.Bytes(300), Wire.Frames(100));
        for (int cut = 0; cut <= wire.Length; cut++)
        {
            Wire.AssertSame(wire, Merge(wire[cut..], wire[..cut]));
            Wire.AssertSame(wire, Merge([.. wire[cut..], .. wire[..cut]]));
        }
    }

    [Fact]
    public void Groups_and_their_halves_may_come_in_any_order()
    {
        byte[] wire = ArchiveSample.Large.Wire;
        Wire.AssertSame(wire, Merge(Enumerable.Reverse(wire.Chunk(7_000_000)).Join()));
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void A_partial_copy_followed_by_the_whole_gives_one_stream(HammingFormat format)
    {
        byte[] wire = Encode(Data, format);
        foreach (int length in (int[])[1, 233_624, wire.Length - 1, wire.Length])
        {
            Wire.AssertSame(wire, Merge([.. wire[..length], .. wire]));
        }
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void A_file_is_found_in_pieces_inside_a_disk_image(HammingFormat format)
    {
        byte[] wire = Encode(Data, format);
        byte[] scrap = Encode(Sample.Bytes(1_000_000, seed: 2), format)[300_000..700_000];
        byte[][] extents = [.. wire.Chunk(100 * 4096), scrap, new byte[1_000_000], Sample.Bytes(500_000), Sample.Bytes(4096, seed: 3)];
        new Random(2).Shuffle(extents);
        Assert.Equal(HammingDamageKind.SeveralStreams, Assert.Single(Refusal(extents.Join())).Kind);
        Wire.AssertSame(wire, MergeLongest(extents.Join()));
        Wire.AssertSame(wire, Merge(extents.Where(extent => extent != scrap).Join()));
    }

    [Fact]
    [Trait("Length", "Long")]
    public void Two_copies_with_too_many_blank_sectors_fill_each_others()
    {
        byte[] wire = Encode(Data, HammingFormat.Archive);
        byte[] one = wire.WithBlankSectors(share: 0.3, sectorLength: 512, seed: 1);
        byte[] other = wire.WithBlankSectors(share: 0.3, sectorLength: 512, seed: 2);
        Assert.Throws<InvalidDataException>(() => Merge(one));
        Wire.AssertSame(wire, Merge(one, other));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(100_000)]
    public void One_source_is_enough_and_the_result_counts_what_was_mended(int length)
    {
        byte[] wire = ArchiveSample.Of(length).Wire;
        var output = new MemoryStream();
        Assert.Equal(default, HammingRepair.Merge([new MemoryStream(wire)], output));
        Wire.AssertSame(wire, output.ToArray());

        var source = new MemoryStream([7, .. wire.Flipped(100), 1, 2, 3]) { Position = 1 };
        Assert.Equal(new HammingRepairResult(CorrectedBits: 1, DiscardedBytes: 3, RestoredBytes: 0), HammingRepair.Merge([source], Stream.Null));
    }

    [Fact]
    public void Unreadable_sectors_come_from_the_other_copy()
    {
        byte[] wire = Encode(Data, HammingFormat.Framed);
        var output = new MemoryStream();
        HammingRepair.Merge([new BadDisk(wire, (500_000, 200_000)), new BadDisk(wire, (2_000_000, 200_000))], output);
        Wire.AssertSame(wire, output.ToArray());
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void Two_complete_streams_that_differ_are_refused(HammingFormat format)
    {
        byte[] older = Encode(Data, format);
        byte[] newer = Encode(Data.Flipped(8L * (Data.Length - 1)), format);
        Assert.Equal(HammingDamageKind.SeveralStreams, Assert.Single(Refusal(older, newer)).Kind);
        Assert.Equal(HammingDamageKind.SeveralStreams, Assert.Single(Refusal([.. older, .. Encode([1], format)])).Kind);
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void Versions_are_never_mixed(HammingFormat format)
    {
        byte[] older = Encode(Data, format);
        byte[] newer = Encode(Data.Flipped(0), format);
        int half = older.Length / 2;
        Assert.NotEmpty(Refusal(older[..(half + 200_000)], newer[half..]));
        Assert.Equal(HammingDamageKind.SeveralStreams, Assert.Single(Refusal(older[..half], newer)).Kind);
        Wire.AssertSame(newer, MergeLongest(older[..half], newer));
    }

    [Fact]
    public void Nor_are_versions_from_release_1_1_0_that_share_a_group()
    {
        byte[][] older = UnchainedGroups([1], [2], [3]);
        byte[][] newer = UnchainedGroups([9], [2], [9]);
        Wire.AssertSame(older.Join(), Merge(older));
        Assert.Equal(HammingDamageKind.SeveralStreams, Assert.Single(Refusal(older[..2].Join(), newer[1..].Join())).Kind);
    }

    [Fact]
    public void A_small_file_that_landed_on_an_archive_is_a_second_stream()
    {
        byte[] wire = Encode(Data, HammingFormat.Archive);
        byte[] overwritten = wire.Overwritten(100_000, Encode(Sample.Bytes(50_000), HammingFormat.Archive));
        Assert.Equal(HammingDamageKind.SeveralStreams, Assert.Single(Refusal(overwritten)).Kind);
        Wire.AssertSame(wire, MergeLongest(overwritten));
    }

    [Fact]
    public void Data_that_is_in_no_source_is_named_by_its_ranges()
    {
        byte[][] frames = Reference.Frames(Sample.Bytes(600), 100, 100, 100, 100, 100, 100);
        Assert.Equal([new(0, 100), new(300, 100), new(500, null)], Refusal([.. frames[4], .. frames[1]], frames[2]));

        const int Row = 4332;
        byte[] archive = ArchiveSample.Medium.Wire;
        int frame = archive.Length / 255;
        Assert.Equal([new(100 * Row, 30 * Row)], Refusal(archive.Without(90 * frame, 40 * frame), archive[..(100 * frame)]));
        Assert.Equal(HammingDamageKind.NoFrames, Assert.Single(Refusal(Sample.Bytes(1000), [])).Kind);
    }

    [Fact]
    public async Task Arguments_are_checked_and_a_token_stops_it()
    {
        var stream = new MemoryStream();
        Assert.Throws<ArgumentNullException>("sources", () => HammingRepair.Merge(null, stream));
        Assert.Throws<ArgumentException>("sources", () => HammingRepair.Merge([], stream));
        Assert.Throws<ArgumentException>("sources", () => HammingRepair.Merge([null], stream));
        Assert.Throws<ArgumentException>("sources", () => HammingRepair.Merge([new ProbeStream()], stream));
        Assert.Throws<ArgumentException>("destination", () => HammingRepair.Merge([stream], stream));
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => HammingRepair.MergeAsync([stream], Stream.Null, new CancellationToken(true)));
    }

    [Fact]
    public void Noisy_frames_that_lost_their_first_bytes_are_used()
    {
        byte[] wire = Wire.Encode(Sample.Bytes(60_000), HammingOptions.Archive with { ParityPercent = 100 });
        byte[] noisy = wire.Flipped(Sample.Flips(wire.Length, 3e-3));
        for (int cut = 1; cut < 1600; cut += 41)
        {
            Wire.AssertSame(wire, Merge(noisy[(100_000 + cut)..], noisy[..(100_000 + cut)]));
        }
    }

    [Fact]
    public void A_file_that_landed_on_an_archive_of_its_own_size_is_no_substitute_for_it()
    {
        byte[] intruder = ArchiveSample.Of(52, seed: 3).Wire;
        Assert.Equal(HammingDamageKind.SeveralStreams, Refusal(ArchiveSample.Of(100).Wire.Overwritten(246, intruder))[0].Kind);
    }

    private static byte[] Encode(byte[] data, HammingFormat format) => Wire.Encode(data, Wire.Options(format));

    private static byte[] Merge(params byte[][] sources)
    {
        var output = new MemoryStream();
        HammingRepair.Merge(sources.Select(source => new MemoryStream(source)), output);
        return output.ToArray();
    }

    private static byte[] MergeLongest(params byte[][] sources)
    {
        var output = new MemoryStream();
        HammingCatalog catalog = HammingCatalog.Read(sources.Select(source => new MemoryStream(source)));
        catalog.Merge(catalog.Streams.MaxBy(stream => stream.RecoverableBytes), output);
        return output.ToArray();
    }

    private static IReadOnlyList<HammingDamage> Refusal(params byte[][] sources) =>
        HammingDamage.FromException(Assert.Throws<InvalidDataException>(() => Merge(sources)));

    private static byte[][] UnchainedGroups(params byte[][] groups) =>
        [.. ArchiveReference.Groups(groups, dataRows: 1, parityRows: 1, chainsTags: false).Select(frames => frames.Join())];
}
