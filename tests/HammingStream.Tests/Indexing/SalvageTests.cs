namespace HammingStream.Tests;

/// <summary>A merge that keeps what it can.</summary>
[Trait("Needs", "Host")] // Too slow for the emulators.
public class SalvageTests
{
    private static readonly int Cases =
        int.TryParse(Environment.GetEnvironmentVariable("HAMMING_MODEL_CASES"), out int cases) ? cases : 40;
    private static readonly byte[] Data = Sample.Bytes(200_000);
    private static readonly HammingOptions Salvaging =
        HammingOptions.Archive with { OnDamage = HammingDamageHandling.Salvage };

    [Theory]
    [Trait("Length", "Long")]
    [InlineData(HammingFormat.Archive)]
    [InlineData(HammingFormat.Framed)]
    public void Whichever_volumes_are_missing_the_rest_decodes_in_place_and_merges_with_them_later(
        HammingFormat format)
    {
        byte[] wire = Wire.Encode(Data, format == HammingFormat.Archive ? HammingOptions.Archive : Wire.Frames(1000));
        for (int seed = 0; seed < Cases; seed++)
        {
            var random = new Random(seed);

            // As with split -n, no volume is so short that it holds no whole frame.
            byte[][] volumes = [.. wire.Chunk((wire.Length / random.Next(5, 60)) + 1)];
            random.Shuffle(volumes);
            int missing = random.Next(1, volumes.Length - 1);

            (byte[] partial, IReadOnlyList<HammingGap> gaps) = Salvage(volumes[missing..].Join());
            AssertSameOutside(Data, Wire.Decode(partial, Salvaging).Data, gaps);

            (partial, gaps) = Salvage(volumes[missing..]);
            AssertSameOutside(Data, Wire.Decode(partial, Salvaging).Data, gaps);

            (byte[] whole, gaps) = Salvage([partial, .. volumes[..missing]]);
            Assert.True(gaps.Count == 0, $"Seed {seed} leaves {string.Join(", ", gaps)}.");
            Wire.AssertSame(wire, whole);
        }
    }

    [Fact]
    public void A_gap_is_given_in_the_data_and_in_the_encoded_file()
    {
        static int At(int frame) => Reference.FrameStart(frame, 1000);
        byte[] wire = Wire.Encode(Data, Wire.Frames(1000));
        (byte[] partial, IReadOnlyList<HammingGap> gaps) =
            Salvage(wire[At(50)..At(60)], wire[At(2)..At(40)]);
        HammingGap[] expected =
        [
            new(0, 2000, 0, At(2)) { Kind = HammingDamageKind.Missing },
            new(40_000, 10_000, At(40), At(50) - At(40)) { Kind = HammingDamageKind.Missing },
            new(60_000, null, At(60), null) { Kind = HammingDamageKind.Truncated },
        ];
        Assert.Equal(expected, gaps);

        byte[] blanked = wire.Overwritten(0, new byte[At(2)]).Overwritten(At(40), new byte[At(50) - At(40)]);
        Wire.AssertSame(blanked[..At(60)], partial);
    }

    [Fact]
    public void The_range_of_a_gap_takes_in_no_parity_that_was_found()
    {
        const int Rows = 255;
        const int DataRows = 170;
        byte[] wire = Wire.Encode(Sample.Bytes(400_000), HammingOptions.Archive with { ParityPercent = 50 });
        int frame = wire.Length / Rows;
        (_, IReadOnlyList<HammingGap> gaps) =
            Salvage(wire[..(100 * frame)], wire[(DataRows * frame)..((DataRows + 20) * frame)]);

        HammingGap gap = Assert.Single(gaps);
        Assert.Equal((100 * frame, (DataRows - 100) * frame), (gap.EncodedByteOffset, gap.EncodedLength));
    }

    [Fact]
    public void A_gap_can_take_a_whole_group_and_part_of_the_next()
    {
        (byte[] data, byte[] wire) = ArchiveSample.Large;
        int lastFrame = (wire.Length - ArchiveSample.GroupWire) / 255;
        int kept = ArchiveSample.GroupWire + (100 * lastFrame);
        (byte[] partial, IReadOnlyList<HammingGap> gaps) = Salvage(wire[kept..]);

        HammingGap gap = Assert.Single(gaps);
        Assert.Equal((0, kept), (gap.EncodedByteOffset, gap.EncodedLength));
        Wire.AssertSame(wire.Overwritten(0, new byte[kept]), partial);
        Wire.AssertSame(data.Overwritten(0, new byte[gap.Length.Value]), Wire.Decode(partial, Salvaging).Data);
    }

    [Fact]
    public void A_flushed_log_keeps_its_offsets()
    {
        var random = new Random(1);
        int[] lengths = [.. Enumerable.Range(0, 500).Select(_ => random.Next(20, 200))];
        byte[] data = Data[..lengths.Sum()];
        byte[] wire = Reference.Frames(data, lengths).Join();

        (byte[] partial, IReadOnlyList<HammingGap> gaps) =
            Salvage(wire[70_000..], wire[3000..40_000], wire[40_300..60_000]);
        Assert.Equal(3, gaps.Count);
        AssertSameOutside(data, Wire.Decode(partial, Salvaging).Data, gaps);
        Wire.AssertSame(wire, Salvage(partial, wire[..3000], wire[40_000..40_300], wire[60_000..70_000]).Output);
    }

    [Fact]
    public void Rows_that_do_not_verify_are_kept_for_a_later_merge()
    {
        byte[] wire = ArchiveSample.Medium.Wire;
        byte[] other = wire.WithBlankSectors(share: 0.3, sectorLength: 512, seed: 2);
        (byte[] partial, IReadOnlyList<HammingGap> gaps) =
            Salvage(wire.WithBlankSectors(share: 0.3, sectorLength: 512, seed: 1));
        Assert.NotEmpty(gaps);
        Assert.NotEmpty(Salvage(other).Gaps);
        Wire.AssertSame(wire, Salvage(partial, other).Output);
    }

    [Fact]
    public void Frames_that_fail_on_the_second_reading_are_a_gap_for_a_salvage_and_an_error_for_a_merge()
    {
        byte[] wire = ArchiveSample.Medium.Wire;
        byte[] framed = Wire.Encode(ArchiveSample.Medium.Data, HammingOptions.Framed);
        foreach (byte[] source in new byte[][] { [.. wire], framed })
        {
            HammingCatalog catalog = HammingCatalog.Read([new MemoryStream(source)]);
            source.AsSpan(0, 400_000).Clear();
            Assert.Equal(0, Assert.Single(catalog.Salvage(catalog.DefaultStream, Stream.Null).Gaps).DecodedByteOffset);
            Assert.Throws<InvalidDataException>(() => catalog.Merge(catalog.DefaultStream, Stream.Null));
        }
    }

    private static (byte[] Output, IReadOnlyList<HammingGap> Gaps) Salvage(params byte[][] sources)
    {
        HammingCatalog catalog = HammingCatalog.Read(sources.Select(source => new MemoryStream(source)));
        var output = new MemoryStream();
        HammingSalvageResult result = catalog.Salvage(Assert.Single(catalog.Streams), output);
        Assert.Equal(catalog.DefaultStream.Gaps, result.Gaps);
        return (output.ToArray(), result.Gaps);
    }

    private static void AssertSameOutside(byte[] expected, byte[] actual, IEnumerable<HammingGap> gaps)
    {
        int start = 0;
        foreach ((long offset, long? length, _, _) in gaps)
        {
            Wire.AssertSame(expected[start..(int)offset], actual.AsSpan(start..(int)offset));
            if (length is null)
            {
                return;
            }

            start = (int)(offset + length);
        }

        Wire.AssertSame(expected[start..], actual.AsSpan(start));
    }
}
