namespace HammingStream.Tests;

[Trait("DiffersBy", "Runtime")]
[Trait("DiffersBy", "Binding")]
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
    public void Each_With_method_changes_its_own_option_in_a_copy()
    {
        HammingOptions serial = HammingOptions.Serial;
        Assert.Equal(serial with { Format = HammingFormat.Archive }, serial.WithFormat(HammingFormat.Archive));
        Assert.Equal(serial with { Code = HammingCode.Matlab }, serial.WithCode(HammingCode.Matlab));
        Assert.Equal(serial with { FrameSize = 16 }, serial.WithFrameSize(16));
        Assert.Equal(serial with { OnDamage = HammingDamageHandling.Throw }, serial.WithOnDamage(HammingDamageHandling.Throw));
        Assert.Equal(serial with { AllowConcatenation = false }, serial.WithAllowConcatenation(false));
        Assert.Equal(serial with { RequireEndMarker = true }, serial.WithRequireEndMarker(true));
        Assert.Equal(serial with { DropRepeats = true }, serial.WithDropRepeats(true));
        Assert.Equal(serial with { ParityPercent = 100 }, serial.WithParityPercent(100));
        Assert.Equal(serial with { Layout = HammingByteLayout.Teletext }, serial.WithLayout(HammingByteLayout.Teletext));
        Assert.Equal(256, serial.FrameSize);
        Assert.Throws<ArgumentOutOfRangeException>("FrameSize", () => serial.WithFrameSize(15));
    }

    [Fact]
    public void Every_option_has_a_With_method()
    {
        Type options = typeof(HammingOptions);
        Assert.All(
            options.GetProperties().Where(property => property.CanWrite),
            property => Assert.NotNull(options.GetMethod($"With{property.Name}", [property.PropertyType])));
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
