using System.IO.Compression;

namespace HammingStream.Tests;

[Trait("DiffersBy", "Runtime")]
public sealed class FileTests : IDisposable
{
    private readonly Folder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(FileMode.Create)]
    [InlineData(FileMode.Append)]
    public async Task Flush_on_a_file_makes_every_written_byte_decodable(FileMode mode)
    {
        byte[] data = Sample.Bytes(22);
        await using (var encoder = new HammingEncodingStream(File.Open(_folder.PathOf("f"), mode, FileAccess.Write, FileShare.Read)))
        {
            for (int count = 1; count <= data.Length; count++)
            {
                encoder.WriteByte(data[count - 1]);
                encoder.Flush();
                await encoder.FlushAsync();
                await using var decoder = new HammingDecodingStream(File.Open(_folder.PathOf("f"), FileMode.Open, FileAccess.Read, FileShare.ReadWrite));
                Assert.Equal(data[..count], decoder.ReadToEnd());
            }
        }

        Assert.Equal(Wire.Encode(data, HammingOptions.Packed), _folder["f"]);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_Packed_file_can_be_followed_while_it_is_written(bool async)
    {
        byte[] data = Sample.Bytes(300);
        string path = _folder.PathOf("f");
        await using var encoder = new HammingEncodingStream(File.Open(path, FileMode.Create, FileAccess.Write, FileShare.Read));
        await using var decoder = new HammingDecodingStream(File.Open(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite));
        foreach (byte[] message in data.Chunk(5))
        {
            encoder.Write(message);
            encoder.Flush();
            byte[] received = new byte[100];
            int count = async ? await decoder.ReadAsync(received) : decoder.Read(received);
            Assert.Equal(message, received[..count]);
        }

        Assert.Equal(0, decoder.CorrectedBits);
    }

    [Fact]
    public void Flush_on_a_stream_that_cannot_seek_holds_back_the_last_bits()
    {
        var inner = new ProbeStream();
        using var encoder = new HammingEncodingStream(inner);
        encoder.WriteByte(0xCA);
        encoder.Flush();
        Assert.Equal([0xD9], inner.Writes.Join());
        Assert.Equal(["Write", "Flush"], inner.Calls);
    }

    [Fact]
    public void Seeking_counts_from_where_the_inner_stream_stood()
    {
        byte[] data = Sample.Bytes(51);
        using var decoder = new HammingDecodingStream(new MemoryStream([9, 9, 9, .. Wire.Encode(data, HammingOptions.Packed)]) { Position = 3 });
        Assert.Equal(51, decoder.Length);
        for (int position = 60; position >= 0; position--)
        {
            Assert.Equal(position, decoder.Seek(position - 51, SeekOrigin.End));
            Assert.Equal(data.Skip(position), decoder.ReadToEnd());
            Assert.Equal(Math.Max(position, 51), decoder.Position);
        }

        Assert.Equal(41, decoder.Seek(-10, SeekOrigin.Current));
        Assert.Throws<IOException>(() => decoder.Seek(-1, SeekOrigin.Begin));
        Assert.Throws<ArgumentOutOfRangeException>("value", () => decoder.Position = -1);
        Assert.Throws<ArgumentOutOfRangeException>("offset", () => decoder.Seek(long.MaxValue, SeekOrigin.Current));
        Assert.Equal((data[41], 0), (decoder.ReadByte(), decoder.CorrectedBits));
    }

    [LinuxFact]
    public void Offsets_past_4_GiB_work_in_a_sparse_file()
    {
        const long Start = 5L << 30;
        using FileStream file = File.Create(_folder.PathOf("f"));
        RandomAccess.Write(file.SafeFileHandle, Wire.Encode([1, 2, 3], HammingOptions.Packed).Flipped(17), Start / 4 * 7);
        using var decoder = new HammingDecodingStream(file) { Position = Start + 1 };
        var corrections = new List<HammingCorrection>();
        decoder.BitCorrected += (_, correction) => corrections.Add(correction);
        Assert.Equal([2, 3], decoder.ReadToEnd());
        Assert.Equal([new((14 * Start) + 17, Start + 1, HammingBit.D1, 3)], corrections);
        Assert.Equal(Start + 3, decoder.Length);
    }

    [Fact]
    public void ZipArchive_reads_through_a_damaged_file()
    {
        using (var zip = new ZipArchive(new HammingEncodingStream(File.Create(_folder.PathOf("z"))), ZipArchiveMode.Create))
        {
            for (int entry = 0; entry < 5; entry++)
            {
                using Stream content = zip.CreateEntry($"{entry}").Open();
                content.Write(Sample.Bytes(30_001, entry));
            }
        }

        _folder["z"] = _folder["z"].Flipped(Enumerable.Range(0, 2000).Select(index => index * 1000L));
        using var archive = new ZipArchive(new HammingDecodingStream(File.OpenRead(_folder.PathOf("z"))));
        Assert.All([3, 0, 4], entry => Wire.AssertSame(Sample.Bytes(30_001, entry), archive.GetEntry($"{entry}").Open().ReadToEnd()));
    }

    [Theory]
    [InlineData("gzip packed")]
    [InlineData("packed gzip")]
    [InlineData("brotli framed")]
    [InlineData("framed brotli")]
    [InlineData("gzip framed brotli packed")]
    [InlineData("packed packed packed")]
    [InlineData("framed framed framed")]
    [InlineData("packed framed packed")]
    public async Task Chains_of_streams_round_trip_through_a_file(string layers)
    {
        byte[] data = Sample.Bytes(200_001);
        await using (Stream writer = Chain(layers, File.Create(_folder.PathOf("f")), CompressionMode.Compress))
        {
            await writer.WriteAsync(data.AsMemory(..1001));
            await writer.FlushAsync();
            await writer.WriteAsync(data.AsMemory(1001..));
        }

        await using Stream reader = Chain(layers, File.OpenRead(_folder.PathOf("f")), CompressionMode.Decompress);
        Wire.AssertSame(data, await reader.ReadToEndAsync());
    }

    private static Stream Chain(string layers, Stream file, CompressionMode mode) => layers.Split(' ').Aggregate(file, (inner, layer) => layer switch
    {
        "gzip" => new GZipStream(inner, mode),
        "brotli" => new BrotliStream(inner, mode),
        _ when mode == CompressionMode.Compress => new HammingEncodingStream(inner, Wire.Options(Enum.Parse<HammingFormat>(layer, ignoreCase: true))),
        _ => new HammingDecodingStream(inner, Wire.Options(Enum.Parse<HammingFormat>(layer, ignoreCase: true))),
    });
}
