namespace HammingStream.Tests;

/// <summary>Damage at the limits that the manual gives, on two groups. The benchmarks try a gibibyte.</summary>
[Trait("Needs", "Host")] // Too slow for the emulators.
public class ArchiveErasureTests
{
    [Theory]
    [InlineData(512, 0.15, 0x00)]
    [InlineData(4096, 0.15, 0xFF)]
    [InlineData(32768, 0.04, 0x00)]
    public void Scattered_sectors_may_be_blank(int sector, double share, byte blank) =>
        ArchiveSample.Large.AssertWholeFrom(ArchiveSample.Large.Wire.WithBlankSectors(share, sector, blank: blank));

    [Fact]
    public void Or_unreadable_and_each_byte_of_them_counts_as_restored()
    {
        ArchiveSample sample = ArchiveSample.Medium;
        var random = new Random(1);
        (int, int)[] bad = [.. Enumerable.Range(0, sample.Wire.Length / 512).Where(_ => random.NextDouble() < 0.15).Select(sector => (sector * 512, 512))];
        HammingDecodingStream decoder = sample.AssertWholeFrom(new BadDisk(sample.Wire, bad));
        Assert.Equal((bad.Length * 512, 0), (decoder.RestoredBytes, decoder.CorrectedBits));
    }

    [Fact]
    public void A_tenth_of_the_sectors_may_be_blank_among_flips()
    {
        byte[] wire = ArchiveSample.Large.Wire;
        ArchiveSample.Large.AssertWholeFrom(wire.Flipped(Sample.Flips(wire.Length, 1e-3)).WithBlankSectors(0.1, 4096));
    }

    [Theory]
    [InlineData(0x00, 1000)]
    [InlineData(0x00, 1_000_000)]
    [InlineData(0xFF, 30_000)]
    [InlineData(0x78, 9_000_000)]
    [Trait("Length", "Long")]
    public void Data_that_looks_blank_itself_survives_blank_sectors_or_flips(byte value, int runLength)
    {
        byte[] data = Sample.Bytes(ArchiveSample.GroupData);
        for (int start = 0; start < data.Length; start += 2 * runLength)
        {
            data.AsSpan(start, Math.Min(runLength, data.Length - start)).Fill(value);
        }

        var sample = new ArchiveSample(data, Wire.Encode(data, HammingOptions.Archive));
        sample.AssertWholeFrom(sample.Wire.WithBlankSectors(0.1, 4096));
        sample.AssertWholeFrom(sample.Wire.WithBlankSectors(0.1, 4096, blank: 0xFF));
        sample.AssertWholeFrom(sample.Wire.Flipped(Sample.Flips(sample.Wire.Length, 1e-2)));
    }

    [Fact]
    public void Data_that_makes_every_plane_look_blank_does_as_well_as_without_erasures()
    {
        byte[] data = [.. Enumerable.Repeat((byte)0x11, ArchiveSample.GroupData)];
        var sample = new ArchiveSample(data, Wire.Encode(data, HammingOptions.Archive));
        sample.AssertWholeFrom(sample.Wire.WithBlankSectors(0.03, 4096));
    }

    [Fact]
    public void One_bit_in_fifty_may_be_flipped_and_a_repair_undoes_them_all()
    {
        byte[] wire = ArchiveSample.Large.Wire;
        Wire.AssertSame(wire, Wire.Repair(wire.Flipped(Sample.Flips(wire.Length, 2e-2))));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(999)]
    [InlineData(28_999)]
    [InlineData(37_000)]
    public void Small_files_survive_one_flip_in_a_hundred(int length)
    {
        ArchiveSample sample = ArchiveSample.Of(length);
        for (int seed = 0; seed < 50; seed++)
        {
            sample.AssertWholeFrom(sample.Wire.Flipped(Sample.Flips(sample.Wire.Length, 1e-2, seed)));
        }
    }

    [Theory]
    [InlineData(0.05, 0.25)]
    [InlineData(0.10, 0.55)]
    [InlineData(0.13, 0.75)]
    public void ParityUsed_rises_with_the_blank_sectors_long_before_the_limit(double share, double least) =>
        Assert.InRange(ArchiveSample.Large.AssertWholeFrom(ArchiveSample.Large.Wire.WithBlankSectors(share, 4096)).ParityUsed, least, least + 0.2);

    [Theory]
    [InlineData(0.3, 0)]
    [InlineData(0, 0.04)]
    public void Beyond_the_limits_nothing_wrong_is_delivered(double blankShare, double flipRate)
    {
        (byte[] data, byte[] wire) = ArchiveSample.Medium;
        byte[] damaged = flipRate > 0 ? wire.Flipped(Sample.Flips(wire.Length, flipRate)) : wire.WithBlankSectors(blankShare, 512);
        Outcome outcome = Wire.Decode(damaged, HammingOptions.Archive with { OnDamage = HammingDamageHandling.Skip });
        Assert.Equal(1, outcome.ParityUsed);
        Assert.NotEmpty(outcome.Damage);
        byte[] kept = outcome.Damage.AsEnumerable().Reverse().Aggregate(data, (rest, range) => rest.Without((int)range.DecodedByteOffset, (int)(range.Length ?? 0)));
        Wire.AssertSame(kept, outcome.Data);
    }

    [Fact]
    public void Seeks_within_a_rebuilt_group_do_not_read_it_again()
    {
        (byte[] data, byte[] wire) = ArchiveSample.Large;
        var disk = new BadDisk(wire.Flipped(Sample.Flips(wire.Length, 1e-3)));
        using var decoder = new HammingDecodingStream(disk, HammingOptions.Archive);
        var random = new Random(1);
        byte[] read = new byte[4096];
        long afterFirst = 0;
        for (int seek = 0; seek < 50; seek++)
        {
            int position = ArchiveSample.GroupData + random.Next(ArchiveSample.GroupData);
            decoder.Position = position;
            decoder.ReadExactly(read);
            Wire.AssertSame(read, data.AsSpan(position, read.Length));
            afterFirst = seek == 1 ? disk.BytesRead : afterFirst;
        }

        Assert.Equal(afterFirst, disk.BytesRead);
    }
}
