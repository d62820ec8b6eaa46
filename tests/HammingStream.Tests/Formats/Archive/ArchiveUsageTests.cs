using System.IO.Compression;
using System.IO.Pipelines;

namespace HammingStream.Tests;

/// <summary>The claims of the files page, through writers that flush behind the user's back.</summary>
[Trait("DiffersBy", "Runtime")]
public class ArchiveUsageTests
{
    private static readonly string[] Lines = [.. Enumerable.Range(0, 3000).Select(index => Convert.ToHexString(Sample.Bytes(50, index)))];

    [Theory]
    [InlineData("plain")]
    [InlineData("gzip")]
    [InlineData("zip")]
    [InlineData("pipe")]
    public async Task Any_sector_may_go_blank(string way)
    {
        var stored = new MemoryStream();
        await using (var encoder = new HammingEncodingStream(stored, HammingOptions.Archive))
        {
            using ZipArchive zip = way == "zip" ? new ZipArchive(encoder, ZipArchiveMode.Create) : null;
            Stream target = way switch
            {
                "gzip" => new GZipStream(encoder, CompressionLevel.Fastest),
                "zip" => zip.CreateEntry("text").Open(),
                "pipe" => PipeWriter.Create(encoder).AsStream(),
                _ => encoder,
            };
            await using var writer = new StreamWriter(target) { AutoFlush = true };
            Array.ForEach(Lines, writer.WriteLine);
        }

        byte[] wire = stored.ToArray();
        for (int start = 0; start < wire.Length; start += 3 * 4096)
        {
            var damaged = new MemoryStream(wire.Overwritten(start, new byte[Math.Min(4096, wire.Length - start)]));
            await using var decoder = new HammingDecodingStream(damaged, HammingOptions.Archive);
            using var reader = new StreamReader(way switch
            {
                "gzip" => new GZipStream(decoder, CompressionMode.Decompress),
                "zip" => new ZipArchive(decoder).GetEntry("text").Open(),
                "pipe" => PipeReader.Create(decoder).AsStream(),
                _ => decoder,
            });
            Assert.Equal(string.Concat(Lines.Select(line => line + Environment.NewLine)), await reader.ReadToEndAsync());
        }
    }
}
