using HammingStream.Streams.Reading;

namespace HammingStream.Tests;

[Trait("DiffersBy", "Runtime")]
public class BufferedSourceTests
{
    private const int Sector = 512;
    private const int LargeBuffer = 1 << 20;
    private const string HidesInnerStream = "Its BufferedStream hides the stream underneath.";

    private static readonly byte[] Data = Sample.Bytes(3 * 65536);

    [TheoryExceptOn(LibraryBuild.NetStandard20, HidesInnerStream)]
    [InlineData(0, 1, false)]
    [InlineData(220 * Sector, 1, true)]
    [InlineData(220 * Sector, 2, false)]
    [InlineData(600 * Sector, 2, true)]
    public async Task One_bad_sector_counts_as_one_behind_buffers(int start, int buffers, bool async)
    {
        Stream source = new BadDisk(Wire.Encode(Data, HammingOptions.Framed), (start, Sector));
        for (int layer = 0; layer < buffers; layer++)
        {
            source = new BufferedStream(source, LargeBuffer);
        }

        await using var decoder = new HammingDecodingStream(source, HammingOptions.Framed);
        var ranges = new List<HammingUnreadableRange>();
        decoder.UnreadableInputDetected += (_, range) => ranges.Add(range);
        Wire.AssertSame(Data, async ? await decoder.ReadToEndAsync() : decoder.ReadToEnd());
        Assert.Equal((start, Sector), (ranges[0].EncodedByteOffset, ranges.Sum(range => range.Length)));
    }

    [TheoryExceptOn(LibraryBuild.NetStandard, "It has no RandomAccess.")]
    [InlineData(true, FileOptions.None)]
    [InlineData(true, FileOptions.Asynchronous)]
    [InlineData(false, FileOptions.None)]
    [InlineData(false, FileOptions.Asynchronous)]
    public async Task A_sector_of_a_file_comes_from_the_file_and_not_from_its_buffer(bool sync, FileOptions options)
    {
        string path = Path.GetTempFileName();
        File.WriteAllBytes(path, new byte[Data.Length]);
        await using var file = new FileStream(
            path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, LargeBuffer, options | FileOptions.DeleteOnClose);

        // The buffer fills with zeros, and then the file changes behind it.
        file.ReadByte();
        await using (var writer = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete))
        {
            writer.Write(Data);
        }

        byte[] sector = new byte[Sector];
        Assert.Equal(Sector, await UnbufferedReads.ReadAtAsync(file, Sector, sector, new Waiting.Wait(sync, Timeout.Infinite, default)));
        Assert.Equal(Data[Sector..(2 * Sector)], sector);
        Assert.Equal(1, file.Position);
    }

    [FactExceptOn(LibraryBuild.NetStandard20, HidesInnerStream)]
    public void Seeking_reads_around_a_buffer_too()
    {
        var disk = new BadDisk(Wire.Encode(Data, HammingOptions.Archive), (220 * Sector, Sector));
        using var decoder = new HammingDecodingStream(new BufferedStream(disk, LargeBuffer), HammingOptions.Archive);
        Assert.Equal(Data.Length, decoder.Length);
        decoder.Position = 1000;
        Wire.AssertSame(Data[1000..], decoder.ReadToEnd());
    }
}
