namespace HammingStream.Tests;

/// <summary>Stored data must open for ever. Files in Data/Golden are never changed or regenerated; a new version adds its own.</summary>
public class GoldenFileTests
{
    [Theory]
    [InlineData("packed.ham", 1001, 0)]
    [InlineData("framed-1-empty.ham", 0, 65536)]
    [InlineData("framed-1-small-frames.ham", 1001, 16)]
    [InlineData("framed-1-default.ham", 70_001, 65536)]
    public void A_golden_file_decodes_and_is_what_the_encoder_writes(string name, int length, int frameSize)
    {
        HammingOptions options = frameSize == 0 ? HammingOptions.Packed : Wire.Frames(frameSize);
        Wire.Decode(Golden(name), options).AssertWhole(Content(length));
        Wire.AssertSame(Golden(name), Wire.Encode(Content(length), options));
    }

    [Fact]
    public void Damaged_and_concatenated_streams_decode() =>
        Wire.Decode(Golden("framed-1-joined-damaged.ham")).AssertWhole([.. Content(1001), .. Content(1001)]);

    private static byte[] Golden(string name) => File.ReadAllBytes($"Data/Golden/{name}");

    private static byte[] Content(int length) => [.. Enumerable.Range(0, length).Select(index => (byte)((index * 31) + (index / 251)))];
}
