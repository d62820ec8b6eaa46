using System.IO.Compression;
using CsCheck;

namespace HammingStream.Tests;

[Trait("DiffersBy", "Runtime")]
public class ArchiveSeekTests
{
    private static readonly HammingOptions Skip = HammingOptions.Archive with { OnDamage = HammingDamageHandling.Skip };
    private static readonly HammingOptions Salvage = HammingOptions.Archive with { OnDamage = HammingDamageHandling.Salvage };

    [Fact]
    [Trait("Length", "Long")]
    public void One_small_entry_of_a_64_MiB_zip_costs_under_4_MiB_of_reads()
    {
        var stored = new MemoryStream();
        using (var zip = new ZipArchive(new HammingEncodingStream(stored, HammingOptions.Archive), ZipArchiveMode.Create))
        {
            for (int entry = 0; entry < 128; entry++)
            {
                using Stream content = zip.CreateEntry($"{entry}", CompressionLevel.NoCompression).Open();
                content.Write(Sample.Bytes(entry % 2 == 0 ? 1000 : 1 << 20, entry));
                content.Flush();
            }
        }

        byte[] wire = stored.ToArray();
        foreach (int entry in (int[])[0, 16, 50, 100, 126])
        {
            var disk = new BadDisk(wire);
            using var archive = new ZipArchive(new HammingDecodingStream(disk, HammingOptions.Archive));
            Assert.Equal(Sample.Bytes(1000, entry), archive.GetEntry($"{entry}").Open().ReadToEnd());
            Assert.InRange(disk.BytesRead, 1, 4 << 20);
        }
    }

    [Fact]
    public void The_length_of_a_small_archive_costs_only_a_few_of_its_frames()
    {
        (byte[] data, byte[] wire) = ArchiveSample.Of(100_000);
        var disk = new BadDisk(wire);
        using var decoder = new HammingDecodingStream(disk, HammingOptions.Archive);
        Assert.Equal(data.Length, decoder.Length);
        Assert.InRange(disk.BytesRead, 1, wire.Length / 4);
    }

    [Fact]
    public void A_seek_into_a_damaged_group_rebuilds_it()
    {
        (byte[] data, byte[] wire) = ArchiveSample.Large;
        using var decoder = new HammingDecodingStream(new MemoryStream(wire.Without(ArchiveSample.GroupWire + 9_000_000, 700_000)), HammingOptions.Archive);
        Assert.Equal(data.Length, decoder.Length);
        foreach (int position in (int[])[ArchiveSample.GroupData + 5_300_000, 5, ArchiveSample.GroupData - 100, ArchiveSample.GroupData + 5_000_000])
        {
            AssertReads(decoder, data, position, 200_000);
        }
    }

    [Fact]
    public void After_a_failed_move_to_the_whole_group_another_versions_row_is_not_delivered()
    {
        const int Row = 100;
        (byte[] data, byte[] wire) = ArchiveSample.Medium;
        byte[] other = ArchiveSample.Of(data.Length, seed: 2).Wire;
        int frame = wire.Length / 255;
        int position = (int)((Row + 0.5) * data.Length / 231);
        var disk = new StumblingStream(wire.Overwritten(Row * frame, other.AsSpan(Row * frame, frame)));
        using var decoder = new HammingDecodingStream(disk, Skip) { Position = position };

        disk.FailsNextRewind = true;
        Assert.Throws<IOException>(() => decoder.ReadByte());
        AssertReads(decoder, data, position, 100);
    }

    [Fact]
    [Trait("Needs", "Host")] // Too slow for the emulators.
    public void A_seek_does_not_mix_the_head_of_one_version_with_the_tail_of_another()
    {
        const int Groups = 6;
        const int GroupData = 300_000;
        byte[] data = Sample.Bytes(Groups * GroupData);
        byte[] older = SmallGroups(data, GroupData);
        byte[] newer = SmallGroups(data.Flipped(0), GroupData);

        // The download is resumed at the start of each later group, and in the middle of each group.
        for (int half = 1; half < 2 * Groups; half++)
        {
            int cut = half * (older.Length / (2 * Groups));
            var resumed = new MemoryStream([.. older.AsSpan(..cut), .. newer.AsSpan(cut)]);
            using var decoder = new HammingDecodingStream(resumed, HammingOptions.Archive);
            decoder.Position = data.Length - 1;
            Assert.Throws<InvalidDataException>(() => decoder.ReadByte());
        }
    }

    [Fact]
    public void Under_Skip_a_read_that_ends_short_of_the_length_has_a_report_of_its_own() => Gen.Int.ForAll(100, seed =>
    {
        var random = new Random(seed);
        byte[] wire = ArchiveSample.Of(random.Next(2) == 0 ? 277 : random.Next(1, 600)).Wire;
        byte[] cut = wire[random.Next(100)..^random.Next(wire.Length / 2)];
        using var decoder = new HammingDecodingStream(new MemoryStream(cut), Skip);
        int reports = 0;
        decoder.DamageDetected += (_, _) => reports++;
        long length = decoder.Length;
        for (int seek = 0; seek < 8; seek++)
        {
            reports = 0;
            long position = random.Next(3) == 0
                ? decoder.Seek(-random.Next((int)length + 1), SeekOrigin.End)
                : decoder.Seek(random.Next((int)length + 1), SeekOrigin.Begin);
            int wanted = random.Next((int)(length - position) + 1);
            int read = decoder.ReadAtLeast(new byte[wanted], wanted, throwOnEndOfStream: false);
            Assert.True(read == wanted || reports > 0, $"Seek {seek} gave {read} bytes of {wanted}.");
        }
    });

    [Fact]
    public void A_seek_finds_the_group_after_an_empty_one()
    {
        byte[] data = Sample.Bytes(900_000);
        List<byte[][]> groups = ArchiveReference.Groups([[], .. data.Chunk(300_000)], dataRows: 10, parityRows: 2);
        ulong tag = ArchiveReference.Tag([], dataRows: 10, previousTag: null);
        byte[] firstFields = [0x28, .. new byte[7]];

        // The rows of the empty group are as long as the others', which makes it worth leaping over.
        groups[0] = [.. ArchiveReference.RowsWithParity(new byte[300_000], 10, 2, tag)
            .Select((row, index) => ArchiveReference.Frame(row, index, 10, 2, dataLength: 0, tag, firstFields))];
        using var decoder = new HammingDecodingStream(new MemoryStream(groups.SelectMany(frames => frames).Join()), HammingOptions.Archive);
        Assert.Equal(data.Length, decoder.Length);
        AssertReads(decoder, data, 100_000, 100);
    }

    [Fact]
    public void Seeks_in_joined_and_damaged_data_agree_with_reading_straight_through() => Gen.Int.ForAll(40, seed =>
    {
        var random = new Random(seed);
        byte[] wire = Enumerable.Range(0, random.Next(1, 5)).Select(_ => RandomStream(random)).Join();
        for (int faults = random.Next(4); faults > 0; faults--)
        {
            int start = random.Next(1, wire.Length), length = Math.Min(wire.Length - start, random.Next(1 << random.Next(4, 17)));
            wire = random.Next(2) == 0 ? wire.Without(start, length) : wire.Overwritten(start, Sample.Bytes(length));
        }

        Outcome straight = Wire.Decode(wire, Salvage);
        using var decoder = new HammingDecodingStream(new MemoryStream([9, 9, .. wire]) { Position = 2 }, Salvage);
        long tail = straight.Damage.Count == 0 ? 0 : straight.Damage.Max(range => range.DecodedByteOffset + (range.Length ?? 0));
        Assert.Equal(Math.Max(tail, straight.Data.Length), decoder.Length);
        for (int seek = 0; seek < 20; seek++)
        {
            int position = seek % 3 == 2 ? (int)decoder.Position + random.Next(3000) : random.Next(straight.Data.Length + 1);
            byte[] read = AssertReads(decoder, expected: null, position, Math.Clamp(straight.Data.Length - position, 0, 5000));
            Assert.All(Enumerable.Range(position, read.Length).Where(offset => read[offset - position] != straight.Data[offset]), offset =>
                Assert.Contains(straight.Damage, range => offset >= range.DecodedByteOffset && offset < range.DecodedByteOffset + range.Length));
        }
    });

    [Fact]
    public void Under_Throw_only_a_read_in_the_lost_range_fails_and_another_seek_recovers()
    {
        byte[] data = Sample.Bytes(10_000), wire = Wire.Encode(data, Wire.Frames(1000)).Without(Reference.FrameStart(3, 1000), Reference.LaterFrameLength(1000));
        using var decoder = new HammingDecodingStream(new MemoryStream(wire), HammingOptions.Archive);
        AssertReads(decoder, data, 4000, 6000);
        decoder.Position = 3500;
        Assert.Contains("500 bytes are lost from data offset 3500", Assert.Throws<InvalidDataException>(() => decoder.ReadByte()).Message);
        AssertReads(decoder, data, 2000, 1000);
        Assert.Equal((20_000, -1), (decoder.Seek(10_000, SeekOrigin.End), decoder.ReadByte()));
    }

    [Fact]
    public void Under_Throw_nothing_is_read_at_an_offset_that_an_unknown_loss_has_made_uncertain()
    {
        byte[] wire = Wire.Encode(Sample.Bytes(3000), Wire.Frames(1000));
        using var decoder = new HammingDecodingStream(new MemoryStream([.. wire[..^Reference.LaterFrameLength(1000)], .. wire]), HammingOptions.Archive);
        decoder.Position = 2500;
        Assert.Contains("uncertain", Assert.Throws<InvalidDataException>(() => decoder.ReadByte()).Message);
    }

    [Fact]
    public void A_seek_does_not_take_a_few_unreadable_bytes_between_streams_for_padding()
    {
        // With these lengths, the second sector covers the join, and so little of the frames at its two ends that they can
        // be mended. That leaves only zeros between the frames, and few enough to pass for padding.
        const int SectorSize = 512;
        const int StrayBytes = 46;
        (byte[] data, byte[] wire) = ArchiveSample.Of(27);
        byte[] joined = [.. wire, .. Sample.Bytes(StrayBytes), .. ArchiveSample.Of(166).Wire];
        BadDisk Disk() => new(joined, (SectorSize, SectorSize));

        using var straight = new HammingDecodingStream(Disk(), HammingOptions.Archive);
        Assert.Throws<IOException>(straight.ReadToEnd);
        using var seeking = new HammingDecodingStream(Disk(), HammingOptions.Archive) { Position = data.Length + 1 };
        Exception error = Assert.Throws<InvalidDataException>(seeking.ReadToEnd);
        Assert.Equal(HammingDamageKind.UncertainOffset, HammingDamage.FromException(error)[0].Kind);
    }

    [Fact]
    public void Framed_options_and_streams_that_cannot_seek_do_not()
    {
        Assert.False(new HammingDecodingStream(new MemoryStream(), HammingOptions.Framed).CanSeek);
        Assert.False(new HammingDecodingStream(new ProbeStream(), HammingOptions.Archive).CanSeek);
    }

    /// <summary>An archive of groups that are just long enough to be leapt over, which the encoder never writes.</summary>
    private static byte[] SmallGroups(byte[] data, int groupData) =>
        ArchiveReference.Groups([.. data.Chunk(groupData)], dataRows: 10, parityRows: 2).SelectMany(frames => frames).Join();

    private static byte[] RandomStream(Random random)
    {
        HammingOptions options = random.Next(2) == 0 ? HammingOptions.Archive : Wire.Frames(random.Next(200, 70_000));
        return Wire.Encode(Sample.Bytes(random.Next(1 << random.Next(8, 21)), random.Next()), options);
    }

    private static byte[] AssertReads(HammingDecodingStream decoder, byte[] expected, int position, int count)
    {
        byte[] read = new byte[count];
        Assert.Equal(position, decoder.Seek(position, SeekOrigin.Begin));
        decoder.ReadExactly(read);
        Assert.Equal(position + count, decoder.Position);
        Wire.AssertSame(expected?[position..(position + count)] ?? read, read);
        return read;
    }

    private sealed class StumblingStream(byte[] content) : MemoryStream(content)
    {
        public bool FailsNextRewind { get; set; }

        public override long Position
        {
            get => base.Position;
            set
            {
                if (value == 0 && FailsNextRewind)
                {
                    FailsNextRewind = false;
                    throw new IOException("The disk stumbled.");
                }

                base.Position = value;
            }
        }
    }
}
