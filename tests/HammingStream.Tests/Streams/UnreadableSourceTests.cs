namespace HammingStream.Tests;

[Trait("DiffersBy", "Runtime")]
public class UnreadableSourceTests
{
    private static readonly byte[] Data = Sample.Bytes(3 * 65536);
    private static readonly byte[] Encoded = Wire.Encode(Data, HammingOptions.Framed);

    [Theory]
    [InlineData(0, 4096, false)]
    [InlineData(112_640, 4096, true)]
    [InlineData(200_192, 512, false)]
    [InlineData(339_968, 4269, true)]
    public async Task Bad_sectors_are_found_counted_and_made_good(int start, int length, bool async)
    {
        await using var decoder = new HammingDecodingStream(new BadDisk(Encoded, (start, length)), HammingOptions.Framed);
        var ranges = new List<HammingUnreadableRange>();
        decoder.UnreadableInputDetected += (_, range) => ranges.Add(range);
        Wire.AssertSame(Data, async ? await decoder.ReadToEndAsync() : decoder.ReadToEnd());
        Assert.Equal((start, length), (ranges[0].EncodedByteOffset, ranges.Sum(range => range.Length)));
        Assert.Equal((length, 0), (decoder.RestoredBytes, decoder.CorrectedBits));
    }

    [Fact]
    public void If_the_frame_then_fails_Throw_gives_the_IOException_and_Skip_reports_damage()
    {
        var disk = new BadDisk(Encoded, (130_000, 60_000));
        var output = new MemoryStream();
        Assert.Same(disk.Error, Assert.Throws<IOException>(() => new HammingDecodingStream(disk, HammingOptions.Framed).CopyTo(output)));
        Wire.AssertSame(Data[..65536], output.ToArray());

        using var decoder = new HammingDecodingStream(new BadDisk(Encoded, (130_000, 60_000)), Wire.Skip);
        var damage = new List<HammingDamage>();
        decoder.DamageDetected += (_, range) => damage.Add(range);
        Wire.AssertSame(Data.Without(65536, 65536), decoder.ReadToEnd());
        Assert.Equal([new(65536, 65536)], damage);
    }

    [Fact]
    public void Unreadable_bytes_after_an_end_marker_are_not_taken_for_padding()
    {
        byte[] wire = [.. Encoded, .. new byte[10_000]];
        Assert.Throws<IOException>(new HammingDecodingStream(new BadDisk(wire, (wire.Length - 5000, 5000)), HammingOptions.Framed).ReadToEnd);
    }

    [Fact]
    public void A_source_whose_first_middle_and_last_sectors_are_bad_is_not_gone()
    {
        (byte[] data, byte[] wire) = ArchiveSample.Of(100_000);
        BadDisk Disk() => new(wire, (0, 1), (wire.Length / 2, 1), (wire.Length - 1, 1));
        Wire.AssertSame(data, new HammingDecodingStream(Disk(), HammingOptions.Archive).ReadToEnd());

        var merged = new MemoryStream();
        HammingRepair.Merge([Disk()], merged);
        Wire.AssertSame(wire, merged.ToArray());
    }

    [Fact]
    public void Nor_is_one_in_which_a_seek_meets_a_long_bad_end()
    {
        byte[] data = Sample.Bytes(300_000);
        byte[] wire = Wire.Encode(data, HammingOptions.Archive with { ParityPercent = 100 });
        var disk = new BadDisk(wire, (0, 4096), (wire.Length / 2, 4096), (wire.Length - 40_000, 40_000));
        using var decoder = new HammingDecodingStream(disk, HammingOptions.Archive) { Position = 200_000 };
        Wire.AssertSame(data[200_000..], decoder.ReadToEnd());
    }

    [Fact]
    public void Nor_is_a_small_device_with_no_length_whose_first_sector_is_bad()
    {
        (byte[] data, byte[] wire) = ArchiveSample.Of(100_000);
        using var decoder = new HammingDecodingStream(new BadDisk(wire, (0, 512)) { HidesLength = true }, HammingOptions.Archive);
        Wire.AssertSame(data, decoder.ReadToEnd());
    }

    // A merge reads each frame again from its first byte, which may lie inside the bad sector.
    [Theory]
    [InlineData(16, 0)]
    [InlineData(1000, 3072)]
    public void Nor_is_one_with_only_a_part_of_a_sector_after_the_bad_one(int size, int badStart)
    {
        byte[] wire = ArchiveSample.Of(size).Wire;
        Assert.InRange(wire.Length, badStart + 513, badStart + 1023);

        var merged = new MemoryStream();
        HammingRepair.Merge([new BadDisk(wire, (badStart, 512)) { HidesLength = true }], merged);
        Wire.AssertSame(wire, merged.ToArray());
    }

    [Fact]
    public void Nor_is_one_whose_stream_starts_inside_its_bad_first_sector()
    {
        (byte[] data, byte[] wire) = ArchiveSample.Of(16);

        // The source ends less than a sector after the place where the stream starts.
        var disk = new BadDisk([.. new byte[300], .. wire[..400]], (0, 512)) { HidesLength = true, Position = 300 };
        Wire.AssertSame(data, new HammingDecodingStream(disk, HammingOptions.Archive).ReadToEnd());
    }

    [Fact]
    public void Nor_is_one_that_a_merge_reads_again_from_inside_a_bad_run_near_its_end()
    {
        byte[] wire = Wire.Encode(Sample.Bytes(6000), HammingOptions.Archive with { ParityPercent = 100 });
        var disk = new BadDisk(wire, (36 * 512, 11 * 512)) { HidesLength = true };

        var merged = new MemoryStream();
        HammingRepair.Merge([disk], merged);
        Wire.AssertSame(wire, merged.ToArray());
    }

    // With no length, a bad last sector counts in full, so the merge may look for a frame past the true end.
    [Fact]
    public void A_merge_names_what_a_long_bad_end_has_lost_although_the_source_has_no_length()
    {
        byte[] wire = ArchiveSample.Of(400_000).Wire;
        const int BadStart = 1299 * 512;
        string Failure(bool hidesLength)
        {
            var disk = new BadDisk(wire, (BadStart, wire.Length - BadStart)) { HidesLength = hidesLength };
            return Assert.Throws<InvalidDataException>(() => HammingRepair.Merge([disk], new MemoryStream())).Message;
        }

        Assert.Equal(Failure(hidesLength: false), Failure(hidesLength: true));
    }

    [Fact]
    public void A_source_that_is_gone_fails_within_a_few_reads_and_loses_nothing_if_it_returns()
    {
        var disk = new BadDisk(Encoded);
        using var decoder = new HammingDecodingStream(disk, Wire.Salvage);
        var output = new MemoryStream();
        output.WriteByte((byte)decoder.ReadByte());
        int readsBefore = disk.Reads;
        disk.IsGone = true;
        Assert.Throws<IOException>(() => decoder.CopyTo(output));

        // The read that failed, its first sector, and the other places that are tried.
        const int OtherPlaces = 18;
        Assert.InRange(disk.Reads - readsBefore, 1, 2 + OtherPlaces);

        disk.IsGone = false;
        decoder.CopyTo(output);
        Wire.AssertSame(Data, output.ToArray());
    }

    [Fact]
    public void A_format_with_no_checksum_passes_the_failure_on() =>
        Assert.Throws<IOException>(new HammingDecodingStream(new BadDisk(Wire.Encode(Data, HammingOptions.Packed), (5000, 1))).ReadToEnd);
}
