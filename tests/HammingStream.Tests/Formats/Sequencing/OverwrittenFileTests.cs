namespace HammingStream.Tests;

/// <summary>A file is written over a longer one that was not truncated, as <see cref="File.OpenWrite"/> does.</summary>
public class OverwrittenFileTests
{
    private const HammingFormat Archive = HammingFormat.Archive;
    private const HammingFormat Framed = HammingFormat.Framed;

    private static readonly HammingOptions Skip = HammingOptions.Archive with { OnDamage = HammingDamageHandling.Skip };

    /// <summary>In each of these, the code or the parity can mend the old data across the new.</summary>
    public static TheoryData<HammingFormat, int, HammingFormat, int> MendableCases => new()
    {
        { Archive, 40_000, Archive, 2_000_000 },
        { Archive, 0, Archive, 5000 },
        { Framed, 1000, Archive, 100_000 },
        { Framed, 1000, Framed, 20_000 },
        { Framed, 0, Framed, 200_000 },
        { Archive, 100, Framed, 20_000 },
    };

    [Theory]
    [MemberData(nameof(MendableCases))]
    public void Reading_seeking_and_repair_all_refuse_it(
        HammingFormat newFormat, int newLength, HammingFormat oldFormat, int oldLength)
    {
        (ModelStream fresh, ModelStream old) = (Of(newLength, newFormat), Of(oldLength, oldFormat));
        byte[] file = old.Wire.Overwritten(0, fresh.Wire);
        Outcome[] reads =
        [
            Wire.Decode(file, HammingOptions.Archive),
            Wire.Decode(file, HammingOptions.Framed),
            Wire.Decode(file, HammingOptions.Archive, piece: 1000),
        ];
        foreach (Outcome read in reads)
        {
            Assert.Equal(HammingDamageKind.Overwritten, Assert.Single(read.Damage).Kind);
            Assert.Contains("written over a longer one", read.Error.Message);
            Assert.True(fresh.Data.AsSpan().StartsWith(read.Data), "Old data came before the error.");
        }

        Assert.Throws<InvalidDataException>(() => Wire.Repair(file));
        using var seeker = new HammingDecodingStream(new MemoryStream(file), HammingOptions.Archive);
        seeker.Position = oldLength - 1;
        Assert.Contains("written over", Assert.Throws<InvalidDataException>(() => seeker.ReadByte()).Message);
    }

    [Theory]
    [MemberData(nameof(MendableCases))]
    public void Skip_rebuilds_the_old_data_and_a_catalog_gives_either(
        HammingFormat newFormat, int newLength, HammingFormat oldFormat, int oldLength)
    {
        (ModelStream fresh, ModelStream old) = (Of(newLength, newFormat), Of(oldLength, oldFormat));
        byte[] file = old.Wire.Overwritten(0, fresh.Wire);
        Outcome skipped = Wire.Decode(file, Skip);
        Assert.Equal(HammingDamageKind.Overwritten, Assert.Single(skipped.Damage).Kind);
        Wire.AssertSame(old.Data, skipped.Data.AsSpan(^oldLength));

        using var seeker = new HammingDecodingStream(new MemoryStream(file), Skip);
        List<HammingDamageKind> reports = [];
        seeker.DamageDetected += (_, damage) => reports.Add(damage.Kind);
        seeker.Seek(-10, SeekOrigin.End);
        Assert.Equal(old.Data[^10..], seeker.ReadToEnd());
        Assert.Equal([HammingDamageKind.Overwritten], reports.Distinct());

        HammingCatalog catalog = HammingCatalog.Read([new MemoryStream(file)]);
        foreach (ModelStream stream in (ModelStream[])[fresh, old])
        {
            var merged = new MemoryStream();
            catalog.Merge(catalog.Streams.Single(entry => entry.DataLength == stream.Data.Length), merged);
            Wire.AssertSame(stream.Wire, merged.ToArray());
        }
    }

    [Theory]
    [InlineData(Archive, Archive)]
    [InlineData(Archive, Framed)]
    [InlineData(Framed, Archive)]
    [InlineData(Framed, Framed)]
    public void Whatever_the_lengths_no_old_byte_is_read_without_an_error(HammingFormat newFormat, HammingFormat oldFormat)
    {
        const int OldLength = 20_000;
        HammingOptions oldOptions = oldFormat == Framed ? Wire.Frames(4000) : HammingOptions.Archive;
        byte[] old = Wire.Encode(Sample.Bytes(OldLength), oldOptions);
        for (int length = 1; length < OldLength * 3 / 4; length += 1 + (length / 4))
        {
            ModelStream fresh = Of(length, newFormat);
            byte[] file = old.Overwritten(0, fresh.Wire);
            Outcome read = Wire.Decode(file, HammingOptions.Archive);
            Assert.NotNull(read.Error);
            Assert.True(fresh.Data.AsSpan().StartsWith(read.Data), $"{length} bytes");

            using var seeker = new HammingDecodingStream(new MemoryStream(file), HammingOptions.Archive);
            seeker.Position = Math.Max(length, seeker.Length - 1);
            Assert.Throws<InvalidDataException>(() => seeker.ReadByte());

            var merged = new MemoryStream();
            HammingCatalog catalog = HammingCatalog.Read([new MemoryStream(file)]);
            catalog.Merge(catalog.Streams.Single(entry => entry.IsComplete && entry.DataLength == length), merged);
            Wire.AssertSame(fresh.Wire, merged.ToArray());
        }
    }

    [Theory]
    [InlineData(140, 1)]
    [InlineData(20, 30)]
    [InlineData(20, 50)]
    [InlineData(5, 25)]
    [InlineData(5, 100)]
    public void Nor_where_the_framing_of_short_frames_leaves_room_for_the_lost_data(int frameLength, int newLength)
    {
        byte[] old = Reference.Frames(Sample.Bytes(10 * frameLength), [.. Enumerable.Repeat(frameLength, 10)]).Join();
        byte[] file = old.Overwritten(0, Of(newLength, Framed).Wire);
        using var seeker = new HammingDecodingStream(new MemoryStream(file), HammingOptions.Archive);
        seeker.Seek(-1, SeekOrigin.End);
        Assert.Contains("written over", Assert.Throws<InvalidDataException>(() => seeker.ReadByte()).Message);
    }

    [Fact]
    public void A_seek_that_meets_other_frames_which_the_index_leapt_over_reports_them()
    {
        const int Row = 100;
        (byte[] data, byte[] wire) = ArchiveSample.Medium;
        byte[] file = wire.Overwritten(Row * (wire.Length / 255), Of(100, Framed).Wire)
            .Overwritten((Row * (wire.Length / 255)) + 1000, new byte[5000]);
        using var seeker = new HammingDecodingStream(new MemoryStream(file), HammingOptions.Archive);
        seeker.Position = (long)((Row + 0.5) * data.Length / 231);
        Exception error = Assert.Throws<InvalidDataException>(() => seeker.ReadByte());
        Assert.Equal(HammingDamageKind.Overwritten, HammingDamage.FromException(error)[0].Kind);
    }

    private static ModelStream Of(int length, HammingFormat format) =>
        new(Sample.Bytes(length, seed: length + 2), Wire.Options(format));
}
