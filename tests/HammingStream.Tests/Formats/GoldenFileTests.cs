using System.IO.Compression;
using System.IO.Hashing;

namespace HammingStream.Tests;

/// <summary>Stored data must open for ever. Files in Data/Golden are never changed or regenerated; a new version adds its own.</summary>
[Trait("DiffersBy", "Kernel")]
public class GoldenFileTests
{
    public static TheoryData<string, int, HammingOptions> Files => new()
    {
        { "packed.ham", 1001, HammingOptions.Packed },
        { "framed-1-empty.ham", 0, HammingOptions.Framed },
        { "framed-3-small-frames.ham", 1001, Wire.Frames(16) },
        { "framed-3-default.ham", 70_001, HammingOptions.Framed },
        { "archive-2-empty.ham", 0, HammingOptions.Archive },
        { "archive-2-small.ham", 1001, HammingOptions.Archive },
        { "archive-2-default.ham", 70_001, HammingOptions.Archive },
        { "archive-2-parity-50.ham", 1001, HammingOptions.Archive with { ParityPercent = 50 } },
        { "unpacked.ham", 1001, HammingOptions.Unpacked },
        { "unpacked-extended.ham", 1001, HammingOptions.Unpacked with { Layout = HammingByteLayout.Extended } },
    };

    [Theory]
    [MemberData(nameof(Files))]
    public void A_golden_file_decodes_and_is_what_the_encoder_writes(string name, int length, HammingOptions options)
    {
        Wire.Decode(Golden(name), options).AssertWhole(Content(length));
        Wire.AssertSame(Golden(name), Wire.Encode(Content(length), options));
    }

    [Theory]
    [InlineData("framed-1-small-frames.ham", 1001)]
    [InlineData("framed-1-default.ham", 70_001)]
    [InlineData("framed-3-small-frames.ham", 1001)]
    [InlineData("framed-3-default.ham", 70_001)]
    public void A_Framed_file_decodes_seeks_and_is_repaired_and_merged_to_its_own_bytes(string name, int length)
    {
        byte[] file = Golden(name);
        byte[] data = Content(length);
        Wire.Decode(file).AssertWhole(data);
        Wire.AssertSame(data, HammingDecoder.Decode(file, HammingOptions.Framed));

        byte[] damaged = file.Flipped(Sample.Flips(file.Length, rate: 1e-4)).Without(file.Length * 3 / 4, 2);
        Wire.AssertSame(file, Wire.Repair(damaged));
        using var decoder = new HammingDecodingStream(new MemoryStream(damaged), HammingOptions.Archive);
        decoder.Seek(-length / 3, SeekOrigin.End);
        Wire.AssertSame(data[^(length / 3)..], decoder.ReadToEnd());

        // The volumes are out of order, and the cut goes through a frame.
        var merged = new MemoryStream();
        int cut = (file.Length * 2 / 3) + 1;
        HammingRepair.Merge([new MemoryStream(file[cut..]), new MemoryStream(file[..cut])], merged);
        Wire.AssertSame(file, merged.ToArray());
    }

    [Theory]
    [InlineData("framed-1-joined-damaged.ham", 2)]
    [InlineData("framed-3-joined-damaged.ham", 2)]
    [InlineData("archive-2-joined-damaged.ham", 3)]
    public void Damaged_and_concatenated_streams_decode(string name, int streams) =>
        Wire.Decode(Golden(name)).AssertWhole([.. Enumerable.Repeat(Content(1001), streams).SelectMany(data => data)]);

    // The file would take 39 MB, so its hash stands for it. SHA-256 would need OpenSSL, which the emulated Arm64 system lacks.
    [Fact]
    public void An_archive_of_several_groups_has_its_golden_hash_and_decodes()
    {
        byte[] data = Content(20_000_000);
        byte[] archive = Wire.Encode(data, HammingOptions.Archive);
        Assert.Equal("b1155f835699d906d3a143dfa461b33e", Convert.ToHexStringLower(XxHash128.Hash(archive)));
        Wire.Decode(archive).AssertWhole(data);
    }

    [Fact]
    public void An_archive_of_several_groups_from_release_1_1_0_decodes_seeks_and_repairs() =>
        AssertOpensWhole(Golden("archive-2-unchained-tags.ham.gz"), dataLength: 36_000_000);

    [Fact]
    public void An_archive_whose_length_field_wrapped_in_release_1_1_0_decodes_seeks_and_repairs() =>
        AssertOpensWhole(Golden("archive-2-wrapped-length.ham.gz"), dataLength: 17_000_000);

    public static byte[] Golden(string name)
    {
        using Stream file = File.OpenRead($"Data/Golden/{name}");
        using Stream content = name.EndsWith(".gz", StringComparison.Ordinal) ? new GZipStream(file, CompressionMode.Decompress) : file;
        return content.ReadToEnd();
    }

    /// <summary>The large golden files hold HEAD, then an x many times, then TAIL.</summary>
    private static void AssertOpensWhole(byte[] archive, int dataLength)
    {
        byte[] data = [.. "HEAD"u8, .. Enumerable.Repeat((byte)'x', dataLength), .. "TAIL"u8];
        byte[] damaged = archive.Overwritten(archive.Length / 2, new byte[200_000]);
        Wire.Decode(archive).AssertWhole(data);
        Wire.AssertSame(archive, Wire.Repair(damaged));

        using var decoder = new HammingDecodingStream(new MemoryStream(damaged), HammingOptions.Archive);
        Assert.Equal(data.Length, decoder.Length);
        decoder.Position = data.Length / 2;
        Wire.AssertSame(data[(data.Length / 2)..], decoder.ReadToEnd());
    }

    private static byte[] Content(int length) => [.. Enumerable.Range(0, length).Select(index => (byte)((index * 31) + (index / 251)))];
}
