namespace HammingStream.Tests;

[Trait("DiffersBy", "Runtime")]
public class HammingRepairTests
{
    private static readonly byte[] Encoded =
        [.. Reference.Frames(Sample.Bytes(3000), 1, 2000, 999, 0).Join(), .. Wire.Encode(Sample.Bytes(100_000), HammingOptions.Framed)];

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task The_copy_is_what_the_encoder_wrote_and_the_result_counts_each_kind_of_damage(bool async)
    {
        byte[] damaged = [.. Encoded.Flipped(3, 700_000).Without(2000, 5).Inserting(30_000, [1, 2, 3]), .. new byte[100]];
        BadDisk source = new(damaged, (256 * 512, 512));
        MemoryStream copy = new();
        HammingRepairResult result = async ? await HammingRepair.CopyAsync(source, copy) : HammingRepair.Copy(source, copy);
        Wire.AssertSame(Encoded, copy.ToArray());
        Assert.Equal(new HammingRepairResult(CorrectedBits: 2, DiscardedBytes: 103, RestoredBytes: 517), result);
        Assert.True(source.CanRead && copy.CanWrite);
    }

    [Fact]
    public void Data_that_is_lost_is_an_error() => Assert.Throws<InvalidDataException>(() => Wire.Repair(Encoded.Without(500, 2000)));

    [Fact]
    public void Arguments_are_checked()
    {
        var stream = new MemoryStream();
        Assert.Throws<ArgumentNullException>("source", () => HammingRepair.Copy(null, stream));
        Assert.Throws<ArgumentException>("destination", () => HammingRepair.Copy(stream, stream));
        Assert.Throws<ArgumentException>("destination", () => HammingRepair.Copy(stream, new MemoryStream([], writable: false)));
    }
}
