namespace HammingStream.Tests;

public class FramedSeekTests
{
    private const int FrameSize = 65_536;

    private static readonly HammingOptions Skip = HammingOptions.Archive with { OnDamage = HammingDamageHandling.Skip };
    private static readonly byte[] Data = Sample.Bytes(50 * FrameSize);
    private static readonly byte[] Encoded = Wire.Encode(Data, HammingOptions.Framed);

    [Fact]
    public void After_the_first_seek_another_reads_only_a_few_frames()
    {
        var disk = new BadDisk(Encoded);
        using var decoder = new HammingDecodingStream(disk, HammingOptions.Archive);
        Assert.Equal(Data.Length, decoder.Length);
        foreach (int position in (int[])[3_000_000, 1_000_000, 2_000_000])
        {
            long readBefore = disk.BytesRead;
            decoder.Position = position;
            Assert.Equal(Data[position], decoder.ReadByte());
            Assert.InRange(disk.BytesRead - readBefore, 1, 3 * Reference.LaterFrameLength(FrameSize));
        }
    }

    [Theory]
    [InlineData(300_000)]
    [InlineData(10 * FrameSize)] // It ends just where an old frame does.
    [InlineData(2_000_000)]
    public void A_seek_into_the_old_end_of_a_file_that_was_written_over_is_reported(int newLength)
    {
        byte[] newData = Sample.Bytes(newLength, seed: 7);
        byte[] file = Encoded.Overwritten(0, Wire.Encode(newData, HammingOptions.Framed));
        using var decoder = new HammingDecodingStream(new MemoryStream(file), HammingOptions.Archive);
        decoder.Seek(-1, SeekOrigin.End);
        Assert.Throws<InvalidDataException>(() => decoder.ReadByte());
        decoder.Position = newLength - 1;
        Assert.Equal(newData[^1], decoder.ReadByte());

        Assert.Contains(ReportsOfSkippingToTheEnd(file), damage => damage.Length is null);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(350)]
    public void A_seek_does_not_mix_two_versions_wherever_they_join(int editedByte)
    {
        const int ShortFrame = 100;
        byte[] data = Sample.Bytes(10 * ShortFrame);
        byte[] older = Wire.Encode(data, Wire.Frames(ShortFrame));
        byte[] newer = Wire.Encode(data.Flipped(8 * editedByte), Wire.Frames(ShortFrame));
        for (int cut = Reference.FrameStart(4, ShortFrame); cut < Reference.FrameStart(8, ShortFrame); cut++)
        {
            byte[] resumed = [.. older.AsSpan(..cut), .. newer.AsSpan(cut)];
            using var decoder = new HammingDecodingStream(new MemoryStream(resumed), HammingOptions.Archive);
            decoder.Position = data.Length - 1;
            Exception error = Assert.Throws<InvalidDataException>(() => decoder.ReadByte());
            Assert.Equal(HammingDamageKind.UncertainOffset, HammingDamage.FromException(error)[0].Kind);
            Assert.Contains(ReportsOfSkippingToTheEnd(resumed), damage => damage.Length is null);
        }
    }

    [Theory]
    [InlineData(20_000)]
    [InlineData(FrameSize)]
    public void A_seek_passes_a_frame_that_garbage_has_ruined(int garbage)
    {
        byte[] file = Encoded.Overwritten(Reference.FrameStart(20, FrameSize) + 5000, Sample.Bytes(garbage));
        using var decoder = new HammingDecodingStream(new MemoryStream(file), HammingOptions.Archive);
        decoder.Position = Data.Length - 1;
        Assert.Equal(Data[^1], decoder.ReadByte());
        decoder.Position = 20 * FrameSize;
        Assert.Throws<InvalidDataException>(() => decoder.ReadByte());
    }

    private static List<HammingDamage> ReportsOfSkippingToTheEnd(byte[] file)
    {
        using var decoder = new HammingDecodingStream(new MemoryStream(file), Skip);
        List<HammingDamage> reports = [];
        decoder.DamageDetected += (_, damage) => reports.Add(damage);
        decoder.Seek(-1, SeekOrigin.End);
        decoder.ReadByte();
        return reports;
    }
}
