namespace HammingStream.Tests;

/// <summary>Whatever lands on a stretch of an archive is reported, and costs no more data than a blank.</summary>
[Trait("Needs", "Host")] // Too slow for the emulators.
public class ArchivePlacementTests
{
    private const int KiB = 1024;
    private const int MiB = 1024 * KiB;
    private const int Frame = ArchiveSample.FrameLength;
    private const int SmallRows = ArchiveSample.SmallRows;

    private static readonly HammingOptions Skip = HammingOptions.Archive with { OnDamage = HammingDamageHandling.Skip };
    private static readonly ArchiveSample ThreeMegabytes = ArchiveSample.Of(3_000_000);

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(4096)]
    public void A_sector_written_over_another_costs_no_data_with_either_options(int piece)
    {
        Wire.Decode(Damaged("stray-sector"), Skip, piece).AssertRebuilt(Original("stray-sector"));
        Wire.Decode(Damaged("stray-sector"), Wire.Skip, piece).AssertRebuilt(Original("stray-sector"));
    }

    [Fact]
    public void Of_two_equal_archives_with_a_blank_over_the_join_neither_vanishes()
    {
        // The sector takes five of the second's frames, and it has four of parity.
        const int Lost = 5 * 336;
        Outcome outcome = Wire.Decode(Damaged("twin-join"), Skip);
        Assert.Equal([new(5000, Lost)], outcome.Damage);
        Assert.Equal(Original("twin-join").Without(5000, Lost), outcome.Data);

        (byte[] data, byte[] wire) = ArchiveSample.Of(5000);
        byte[] twins = [.. wire, .. wire];
        Wire.Decode(twins.Overwritten(wire.Length - 2048, new byte[4096])).AssertWhole([.. data, .. data]);
    }

    [Theory]
    [InlineData("the start of another archive")]
    [InlineData("an older version, in the same place")]
    [InlineData("a whole small archive")]
    [InlineData("a whole small Framed file")]
    [InlineData("the start of a Framed file")]
    [InlineData("many tiny archives")]
    [InlineData("its own start")]
    [InlineData("its own end")]
    [Trait("Length", "Long")]
    public void Other_frames_may_land_anywhere(string kind)
    {
        const int Length = 200 * KiB;
        (byte[] data, byte[] wire) = ThreeMegabytes;
        int frame = wire.Length / 255;
        byte[] other = kind switch
        {
            "the start of another archive" => ArchiveSample.Medium.Wire[..Length],
            "an older version, in the same place" => Wire.Encode(data.Flipped(0), HammingOptions.Archive),
            "a whole small archive" => ArchiveSample.Of(50_000, seed: 2).Wire,
            "a whole small Framed file" => Wire.Encode(Sample.Bytes(100), HammingOptions.Framed),
            "the start of a Framed file" => Wire.Encode(data, Wire.Frames(4096))[..Length],
            "many tiny archives" => Enumerable.Range(0, 300).Select(seed => ArchiveSample.Of(1, seed).Wire).Join(),
            "its own start" => wire[..Length],
            _ => wire[^Length..],
        };
        int length = Math.Min(other.Length, Length);
        foreach (int start in (int[])[0, 20, frame, wire.Length / 2, 240 * frame, wire.Length - length - 5, wire.Length - length])
        {
            byte[] damaged = wire.Overwritten(start, other.Length == wire.Length ? other.AsSpan(start, length) : other);
            ThreeMegabytes.AssertRebuiltFrom(damaged);
            AssertSeekReads(damaged, data, (int)(start / 1.93) % data.Length);
            Wire.AssertSame(wire, MergeLongest(damaged));
        }
    }

    [Theory]
    [InlineData(-3000)]
    [InlineData(-1)]
    [InlineData(1)]
    [InlineData(3000)]
    public void Other_frames_may_land_on_either_end_of_a_group_that_has_lost_or_gained_bytes_elsewhere(int slip)
    {
        const int Length = 4000;
        (byte[] data, byte[] wire) = ArchiveSample.Of(100_000);
        byte[] older = Wire.Encode(data.Flipped(0), HammingOptions.Archive);
        byte[][] others =
        [
            Wire.Encode(Sample.Bytes(100), HammingOptions.Framed), ArchiveSample.Of(100).Wire,
            older[..Length], older[^Length..], wire[..Length], wire[^Length..],
        ];
        for (int place = 3 * Length; place < wire.Length - (4 * Length); place += wire.Length / 11)
        {
            foreach (byte[] other in others)
            {
                Assert.All((int[])[0, wire.Length - other.Length], start =>
                {
                    byte[] overwritten = wire.Overwritten(start, other);
                    byte[] damaged = slip < 0 ? overwritten.Without(place, -slip) : overwritten.Inserting(place, Sample.Bytes(slip));
                    Wire.Decode(damaged, Skip).AssertRebuilt(data);
                });
            }
        }
    }

    [Fact]
    public void The_first_two_blocks_may_be_swapped()
    {
        byte[] wire = ThreeMegabytes.Wire;
        byte[] swapped = [.. wire[(64 * KiB)..(128 * KiB)], .. wire[..(64 * KiB)], .. wire[(128 * KiB)..]];
        Assert.Single(ThreeMegabytes.AssertRebuiltFrom(swapped));
    }

    [Theory]
    [InlineData(254, 64, 1)]
    [InlineData(260, 64, 1)]
    [InlineData(255, 0, 10)]
    [InlineData(0, 250, 10)]
    [InlineData(240, 255, 15)]
    public void Frames_may_land_elsewhere_in_their_own_group_or_in_the_next(int from, int to, int count)
    {
        (byte[] data, byte[] wire) = ArchiveSample.Large;
        byte[] damaged = wire.Overwritten(to * Frame, wire.AsSpan(from * Frame, count * Frame));
        ArchiveSample.Large.AssertRebuiltFrom(damaged);
        AssertSeekReads(damaged, data, to * 36_288 % ArchiveSample.GroupData);
    }

    [Fact]
    [Trait("Length", "Long")]
    public void At_the_most_parity_an_older_version_may_land_on_nearly_half_of_two_groups()
    {
        HammingOptions options = HammingOptions.Archive with { ParityPercent = 100 };
        byte[] data = Sample.Bytes(13_800_000);
        byte[] wire = Wire.Encode(data, options);
        byte[] older = Wire.Encode(data.Flipped(0), options);
        int start = ArchiveSample.GroupWire - (8 * 1000 * 1000);
        byte[] damaged = wire.Overwritten(start, older.AsSpan(start, 23 * 1000 * 1000));
        new ArchiveSample(data, wire).AssertRebuiltFrom(damaged);
        AssertSeekReads(damaged, data, 9_000_000);
    }

    [Fact]
    public void Beyond_the_parity_other_frames_cost_the_same_range_as_blanks()
    {
        byte[] wire = ThreeMegabytes.Wire;
        int frame = wire.Length / 255;
        byte[] other = [.. Wire.Encode(Sample.Bytes(300_000), HammingOptions.Framed), .. ArchiveSample.Medium.Wire];
        Outcome blanked = Wire.Decode(wire.Overwritten(50 * frame, new byte[60 * frame]), Skip);
        Outcome overwritten = Wire.Decode(wire.Overwritten(50 * frame, other.AsSpan(0, 60 * frame)), Skip);
        Assert.Single(blanked.Damage);
        Assert.Equal([new(0, null), .. blanked.Damage], overwritten.Damage);
        Wire.AssertSame(blanked.Data, overwritten.Data);
    }

    [Fact]
    public void Reading_on_after_a_seek_gives_the_error_of_a_stream_that_is_cut()
    {
        (byte[] data, byte[] archive) = ThreeMegabytes;
        byte[] wire = [.. archive, .. Wire.Encode(Sample.Bytes(1000), HammingOptions.Framed)[..500]];
        using var decoder = new HammingDecodingStream(new MemoryStream(wire), HammingOptions.Archive) { Position = data.Length - 10 };
        Assert.Equal(Wire.Decode(wire, HammingOptions.Archive).Error.Message, Assert.Throws<InvalidDataException>(decoder.ReadToEnd).Message);
    }

    [Fact]
    public void A_seek_between_an_insertion_and_a_blank_gives_the_data()
    {
        (byte[] data, byte[] wire) = ArchiveSample.Large;
        byte[] damaged = wire.Overwritten(ArchiveSample.GroupWire + 10_000_000, new byte[MiB])
            .Inserting(ArchiveSample.GroupWire + 2_000_000, Sample.Bytes(600_000));
        ArchiveSample.Large.AssertWholeFrom(damaged);
        AssertSeekReads(damaged, data, ArchiveSample.GroupData + 3_000_000, count: 4_000_000);
    }

    [Fact]
    public void Reports_never_go_back()
    {
        byte[][] frames = Reference.Frames(Sample.Bytes(32), 16, 16);
        byte[] corrupt = frames[0].Overwritten(9, Sample.Bytes(63));
        byte[][] inputs = [Damaged("backward-report"), [.. corrupt, .. frames.Join()], [.. frames[0], .. corrupt, .. corrupt, .. frames[1]]];
        foreach (HammingOptions options in (HammingOptions[])[Wire.Skip, Wire.Salvage])
        {
            List<long>[] reports = [.. inputs.Select(wire => Wire.Decode(wire, options, piece: 1).Damage.ConvertAll(range => range.DecodedByteOffset))];
            Assert.All(reports, offsets => Assert.Equal(offsets.Order(), offsets));
            Assert.All(reports[1..], Assert.NotEmpty);
        }
    }

    [Fact]
    public void A_transfer_in_text_mode_is_named_as_the_cause()
    {
        byte[] framed = Wire.Encode(Sample.Bytes(100_000), HammingOptions.Framed).SelectMany(value => value == 10 ? [13, 10] : new[] { value }).ToArray();
        Assert.All([Damaged("crlf"), framed], wire =>
        {
            Exception error = Wire.Decode(wire, HammingOptions.Archive).Error;
            Assert.Contains("text mode", error.Message);
            Assert.Equal(HammingDamageKind.TextModeTransfer, HammingDamage.FromException(error)[0].Kind);
        });
    }

    [Fact]
    public void Two_swapped_frames_stop_a_repair_and_a_merge_puts_them_back()
    {
        byte[][] frames = [.. ArchiveSample.Medium.Wire.Chunk(ArchiveSample.Medium.Wire.Length / 255)];
        (frames[5], frames[6]) = (frames[6], frames[5]);
        Assert.Contains("Merge", Assert.Throws<InvalidDataException>(() => Wire.Repair(frames.Join())).Message);
        Wire.AssertSame(ArchiveSample.Medium.Wire, MergeLongest(frames.Join()));
    }

    [Fact]
    public async Task From_a_live_source_that_stays_open_a_damaged_archive_is_delivered_when_it_has_arrived()
    {
        (byte[] data, byte[] wire) = ArchiveSample.Of(100_000);
        byte[][] versions =
        [
            wire,
            wire.Without(50_000, 3000),
            wire.Overwritten(0, new byte[5000]),
            wire.Overwritten(wire.Length - 5000, new byte[5000]),
            wire.Overwritten(wire.Length - 5000, Sample.Bytes(5000)),
        ];
        foreach (byte[] sent in versions)
        {
            var pipe = new System.IO.Pipelines.Pipe(new(pauseWriterThreshold: 0, resumeWriterThreshold: 0));
            await using var decoder = new HammingDecodingStream(pipe.Reader, HammingOptions.Archive);
            await pipe.Writer.WriteAsync(sent);
            Wire.AssertSame(data, await decoder.TakeAsync(data.Length));
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(5000)]
    public async Task From_a_live_source_that_stays_open_an_archive_that_is_mostly_blank_is_reported_when_it_has_arrived(int start)
    {
        byte[] wire = ArchiveSample.Of(100_000).Wire;
        var pipe = new System.IO.Pipelines.Pipe(new(pauseWriterThreshold: 0, resumeWriterThreshold: 0));
        await using var decoder = new HammingDecodingStream(pipe.Reader, HammingOptions.Archive);
        await pipe.Writer.WriteAsync(wire.Overwritten(start, new byte[wire.Length * 3 / 4]));
        Exception error = await Assert.ThrowsAsync<InvalidDataException>(() => decoder.TakeAsync(100_000));
        Assert.Equal(HammingDamageKind.BeyondParity, HammingDamage.FromException(error)[0].Kind);
    }

    [Fact]
    public void Reading_on_after_a_seek_reports_what_may_be_two_equal_archives()
    {
        (byte[] data, byte[] wire) = ThreeMegabytes;
        byte[] twins = [.. wire[..(wire.Length * 3 / 4)], .. wire[(wire.Length / 8)..]];
        using var decoder = new HammingDecodingStream(new MemoryStream(twins), HammingOptions.Archive) { Position = data.Length - 10 };
        Assert.Contains("in two ways", Assert.Throws<InvalidDataException>(decoder.ReadToEnd).Message);
    }

    [Fact]
    public void From_a_live_source_misplaced_last_frames_do_not_end_a_group_that_needs_more_rows()
    {
        (byte[] data, byte[] first) = ArchiveSample.Of(5000);
        (byte[] more, byte[] second) = ArchiveSample.Of(100, seed: 2);
        int frame = first.Length / SmallRows;
        byte[] joined = [.. first, .. second];
        byte[] damaged = joined.Overwritten(5 * frame, joined.AsSpan((SmallRows - 2) * frame));
        Wire.Decode(damaged, Skip, piece: 100).AssertRebuilt([.. data, .. more]);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(4096)]
    public void The_last_frames_may_land_a_little_early(int piece)
    {
        const int Length = 100_000;
        (byte[] data, byte[] wire) = ArchiveSample.Large;
        byte[] damaged = wire.Overwritten(wire.Length - Length - 1000, wire.AsSpan(^Length));
        Wire.Decode(damaged, Skip, piece).AssertRebuilt(data);
        Wire.Decode([.. damaged, .. ThreeMegabytes.Wire], Skip, piece).AssertRebuilt([.. data, .. ThreeMegabytes.Data]);
        Wire.AssertSame(wire, MergeLongest(damaged));

        using var decoder = new HammingDecodingStream(new MemoryStream(damaged), Skip) { Position = data.Length - 10 };
        Assert.Equal(data[^10..], decoder.ReadToEnd());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(10)]
    public void At_the_edge_of_the_parity_other_data_costs_at_most_a_plane_more_than_a_blank_at_each_end(int percent)
    {
        const int Plane = (668 / 4) + 10;
        byte[] data = Sample.Bytes(20_000);
        byte[] wire = Wire.Encode(data, HammingOptions.Archive with { ParityPercent = percent });
        byte[] other = ArchiveSample.Of(30_000, seed: 3).Wire;
        var random = new Random(1);
        for (int trial = 0; trial < 200; trial++)
        {
            int length = random.Next(3000, 6500);
            int start = Plane + random.Next(wire.Length - length - (2 * Plane));
            bool survivesBlank = Wire.Decode(wire.Overwritten(start - Plane, new byte[length + (2 * Plane)]), Skip).IsWhole;
            byte[] overwritten = wire.Overwritten(start, other.AsSpan(random.Next(20_000), length));
            bool survivesOther = Wire.Decode(overwritten, Skip).Data.SequenceEqual(data);
            Assert.True(survivesOther || !survivesBlank, $"{length} bytes from {start}");
        }
    }

    private static void AssertSeekReads(byte[] wire, byte[] data, int position, int count = 50_000)
    {
        using var decoder = new HammingDecodingStream(new MemoryStream(wire), Skip);
        Assert.Equal(data.Length, decoder.Length);
        byte[] read = new byte[Math.Min(count, data.Length - position)];
        decoder.Position = position;
        decoder.ReadExactly(read);
        Wire.AssertSame(read, data.AsSpan(position, read.Length));
    }

    private static byte[] MergeLongest(byte[] wire)
    {
        HammingCatalog catalog = HammingCatalog.Read([new MemoryStream(wire)]);
        var merged = new MemoryStream();
        catalog.Merge(catalog.Streams.Where(stream => stream.IsComplete).MaxBy(stream => stream.DataLength), merged);
        return merged.ToArray();
    }

    private static byte[] Damaged(string name) => File.ReadAllBytes($"Data/Damaged/{name}.ham");

    private static byte[] Original(string name) => File.ReadAllBytes($"Data/Damaged/{name}.data");
}
