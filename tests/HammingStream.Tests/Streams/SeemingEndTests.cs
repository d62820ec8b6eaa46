namespace HammingStream.Tests;

/// <summary>A source returns 0, and later has more.</summary>
[Trait("DiffersBy", "Runtime")]
public class SeemingEndTests
{
    private static readonly byte[] Data = Sample.Bytes(120);

    [Theory]
    [MemberData(nameof(Wire.Formats), MemberType = typeof(Wire))]
    [Trait("Length", "Long")]
    public void A_decoder_loses_nothing_wherever_that_happens_and_in_any_mode(HammingFormat format)
    {
        foreach (HammingDamageHandling handling in Enum.GetValues<HammingDamageHandling>())
        {
            HammingOptions options = Wire.Options(format) with { FrameSize = 40, OnDamage = handling };
            byte[] wire = [.. Wire.Encode(Data, options), .. Wire.Encode(Data, options)];
            for (int pause = 0; pause < wire.Length; pause++)
            {
                var source = new GrowingStream(wire, seekable: pause % 2 == 0, pause, Math.Min(wire.Length - 1, pause + (pause % 5)));
                using var decoder = new HammingDecodingStream(source, options);
                Assert.Equal([.. Data, .. Data], ReadThroughEnds(decoder, source));
                Assert.Equal((0, 0), (decoder.DiscardedBytes, decoder.CorrectedBits));
            }
        }
    }

    [Fact]
    public void The_rest_of_a_frame_that_was_made_good_is_no_damage()
    {
        byte[] wire = Wire.Encode(Data, HammingOptions.Framed);
        using var decoder = new HammingDecodingStream(new GrowingStream(wire, seekable: false, wire.Length - 20), HammingOptions.Framed);
        decoder.DamageDetected += (_, _) => Assert.Fail("Damage was reported.");
        Assert.Equal(Data, decoder.ReadToEnd());
        Assert.Empty(decoder.ReadToEnd());
    }

    [Fact]
    public void A_truncation_is_reported_once_and_thrown_until_more_comes()
    {
        byte[] wire = Wire.Encode(Data, HammingOptions.Framed);
        using var decoder = new HammingDecodingStream(new GrowingStream(wire, seekable: true, 50, 50), HammingOptions.Framed);
        int reports = 0;
        decoder.DamageDetected += (_, _) => reports++;
        Assert.Throws<InvalidDataException>(decoder.ReadToEnd);
        Assert.Throws<InvalidDataException>(decoder.ReadToEnd);
        Assert.Equal(Data, decoder.ReadToEnd());
        Assert.Equal(1, reports);
    }

    [Theory]
    [MemberData(nameof(Wire.Formats), MemberType = typeof(Wire))]
    public void A_reading_encoder_goes_on_too(HammingFormat format)
    {
        var source = new GrowingStream(Data, seekable: true, 0, 40, 40, 100);
        using var encoder = new HammingEncodingStream(source, HammingStreamMode.Read, Wire.Options(format));
        Wire.Decode(ReadThroughEnds(encoder, source), Wire.Options(format)).AssertWhole(Data);
    }

    [Fact]
    public void A_Packed_encoder_that_has_padded_its_last_byte_says_that_it_cannot()
    {
        using var encoder = new HammingEncodingStream(new GrowingStream(Data, seekable: false, 1), HammingStreamMode.Read);
        Assert.Equal(Wire.Encode(Data[..1], HammingOptions.Packed), encoder.ReadToEnd());
        Assert.Contains("cannot go on", Assert.Throws<InvalidDataException>(encoder.ReadToEnd).Message);
    }

    private static byte[] ReadThroughEnds(Stream stream, GrowingStream source)
    {
        var all = new MemoryStream();
        for (int attempt = 0; attempt < 10 && source.HasMore; attempt++)
        {
            Assert.True(Record.Exception(() => stream.CopyTo(all)) is null or InvalidDataException);
        }

        stream.CopyTo(all);
        return all.ToArray();
    }
}
