namespace HammingStream.Tests;

public class HammingOptionsTests
{
    [Fact]
    public void The_defaults_are_those_of_the_contract()
    {
        HammingOptions options = new();
        Assert.Equal(HammingOptions.Packed, options);
        Assert.Equal(
            (HammingFormat.Packed, HammingCode.Default, 65536, HammingDamageHandling.Throw, true),
            (options.Format, options.Code, options.FrameSize, options.OnDamage, options.AllowConcatenation));
    }

    [Fact]
    public void Bad_values_are_refused_by_name()
    {
        Assert.Throws<ArgumentOutOfRangeException>("FrameSize", () => Wire.Frames(15));
        Assert.Throws<ArgumentOutOfRangeException>("FrameSize", () => Wire.Frames((1 << 20) + 1));
        Assert.Throws<ArgumentOutOfRangeException>("Format", () => Wire.Options((HammingFormat)99));
        Assert.Throws<ArgumentOutOfRangeException>("OnDamage", () => new HammingOptions { OnDamage = (HammingDamageHandling)3 });
        Assert.Throws<ArgumentNullException>("Code", () => new HammingOptions { Code = null });
        Assert.Throws<ArgumentException>("options", () => new HammingEncodingStream(Stream.Null, HammingOptions.Framed with { Code = HammingCode.Matlab }));
        Assert.Throws<ArgumentException>("options", () => new HammingDuplexStream(Stream.Null, new HammingOptions { Code = HammingCode.Matlab }));
    }
}
