namespace HammingStream.Tests;

/// <summary>The reason for a loss reaches a program as a value, through the event and through the exception.</summary>
[Trait("DiffersBy", "Runtime")]
[Trait("DiffersBy", "Binding")]
public class HammingDamageTests
{
    private static readonly byte[] Data = Sample.Bytes(300);
    private static readonly byte[][] Frames = Reference.Frames(Data, 100, 100, 100);

    public static TheoryData<HammingDamageKind, byte[], HammingOptions> Refusals => new()
    {
        { HammingDamageKind.Corrupt, [.. Frames[0], .. Frames[1].Overwritten(9, Sample.Bytes(150)), .. Frames[2]], HammingOptions.Framed },
        { HammingDamageKind.Missing, [.. Frames[0], .. Frames[2]], HammingOptions.Framed },
        { HammingDamageKind.OutOfOrder, [.. Frames[0], .. Frames[1], .. Frames[1], .. Frames[2]], HammingOptions.Framed },
        { HammingDamageKind.StrayBytes, [1, 2, .. Frames.Join()], HammingOptions.Framed },
        { HammingDamageKind.TrailingBytes, [.. Frames.Join(), 1, 2], HammingOptions.Framed },
        { HammingDamageKind.Truncated, Frames[0], HammingOptions.Framed },
        { HammingDamageKind.Truncated, Wire.Encode(Data, HammingOptions.Packed)[..8], HammingOptions.Packed },
        { HammingDamageKind.Truncated, Wire.Encode(Data, HammingOptions.Unpacked)[..7], HammingOptions.Unpacked },
        { HammingDamageKind.Empty, [], HammingOptions.Framed },
        { HammingDamageKind.NoFrames, Wire.Encode(Data, HammingOptions.Packed), HammingOptions.Framed },
        { HammingDamageKind.FramedData, Frames.Join(), HammingOptions.Packed },
        { HammingDamageKind.PackedData, Wire.Encode(Data, HammingOptions.Packed), HammingOptions.Unpacked },
        { HammingDamageKind.UnpackedData, Wire.Encode(Data, HammingOptions.Unpacked), HammingOptions.Archive },
    };

    [Theory]
    [MemberData(nameof(Refusals), DisableDiscoveryEnumeration = true)]
    public void An_error_carries_its_kind_and_the_range_that_the_event_gave(HammingDamageKind kind, byte[] wire, HammingOptions options)
    {
        Outcome outcome = Wire.Decode(wire, options);
        HammingDamage thrown = Assert.Single(HammingDamage.FromException(new IOException("wrapped", outcome.Error)));
        Assert.Equal(kind, thrown.Kind);
        Assert.All(outcome.Damage, raised => Assert.Equal((thrown, kind, thrown.EncodedByteOffset), (raised, raised.Kind, raised.EncodedByteOffset)));
    }

    [Fact]
    public void Another_exception_has_no_damage() => Assert.Empty(HammingDamage.FromException(new InvalidDataException()));

    [Fact]
    public void Equality_goes_by_the_range_alone()
    {
        var plain = new HammingDamage(5, 7);
        HammingDamage explained = plain with { Kind = HammingDamageKind.Missing, EncodedByteOffset = 9 };
        Assert.True(plain == explained);
        Assert.Equal(plain.GetHashCode(), explained.GetHashCode());
        Assert.NotEqual(plain, plain with { Length = null });
    }

    [Fact]
    public void The_text_gives_the_range_and_the_reason()
    {
        var damage = new HammingDamage(5, 7) { Kind = HammingDamageKind.Missing, EncodedByteOffset = 9 };
        Assert.Contains("DecodedByteOffset = 5, Length = 7, Kind = Missing, EncodedByteOffset = 9", damage.ToString());
    }

    [Fact]
    public void Bytes_after_the_end_leave_the_data_whole_and_the_advice_gets_it()
    {
        byte[] wire = [.. Frames.Join(), .. "a signature"u8];
        string message = Wire.Decode(wire).Error.Message;
        Assert.Contains("The 300 bytes of data before them are whole", message);
        Assert.Contains("HammingDamageHandling.Skip", message);
        Assert.Equal(Data, Wire.Decode(wire, Wire.Skip).Data);
    }

    [Fact]
    public void A_long_blank_start_advises_the_options_that_recover_it()
    {
        byte[] data = Sample.Bytes(5_000_000);
        byte[] wire = Wire.Encode(data, HammingOptions.Archive with { ParityPercent = 100 }).Overwritten(0, new byte[3_000_000]);
        Assert.Contains("HammingOptions.Archive", Wire.Decode(wire).Error.Message);
        Wire.Decode(wire, HammingOptions.Archive).AssertWhole(data);
    }

    [Fact]
    public void A_duplex_stream_with_another_code_advises_options_that_it_takes()
    {
        HammingOptions packed = HammingOptions.Packed with { Code = HammingCode.Matlab };
        Assert.Contains("HammingOptions.Unpacked", Assert.Throws<ArgumentException>("options", () => new HammingDuplexStream(Stream.Null, packed)).Message);
        using var advised = new HammingDuplexStream(Stream.Null, HammingOptions.Unpacked with { Code = HammingCode.Matlab });
        Assert.True(advised.CanWrite);
    }
}
