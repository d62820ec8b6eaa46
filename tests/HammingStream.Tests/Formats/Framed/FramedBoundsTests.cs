namespace HammingStream.Tests;

public class FramedBoundsTests
{
    // Work that grew with the square of the input would run into the timeout on any of these.
    [Theory]
    [InlineData("headers", 0)]
    [InlineData("headers", 700)]
    [InlineData("trailers", 0)]
    [InlineData("both", 700)]
    [InlineData("frames behind long headers", 0)]
    [InlineData("frames behind long headers", 700)]
    [InlineData("too long", 0)]
    [Trait("Length", "Long")]
    public void Input_made_of_plausible_delimiters_takes_bounded_time_and_memory(string kind, int piece)
    {
        byte[] header = Reference.Delimiter(false, 1 << 20), trailer = Reference.Delimiter(true, 1 << 20), frame = Wire.Encode([7], HammingOptions.Framed);
        byte[] unit = kind switch
        {
            "headers" => header,
            "trailers" => trailer,
            "both" => [.. header, .. trailer],
            "too long" => Reference.Delimiter(false, (1 << 21) - 1),
            _ => [.. header, .. frame[..^1], 0],
        };
        int count = 6_000_000 / unit.Length;
        byte[] wire = [.. frame, .. Enumerable.Repeat(unit, count).Join()], room = new byte[4096];
        Stream inner = piece == 0 ? new MemoryStream(wire) : new ProbeStream(wire) { MostPerRead = piece };

        long before = GC.GetAllocatedBytesForCurrentThread(), delivered = 0;
        using var decoder = new HammingDecodingStream(inner, Wire.Skip);
        for (int read; (read = decoder.Read(room)) > 0;)
        {
            delivered += read;
        }

        Assert.Equal(kind.StartsWith("frames", StringComparison.Ordinal) ? count + 1 : 1, delivered);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 32 << 20);
    }

    [Fact]
    public void Salvage_refuses_to_invent_over_a_gibibyte_and_Skip_goes_on()
    {
        ulong crc = 0;
        byte[] wire = [.. Reference.Frame([1], true, false, 0, ref crc), .. Reference.Frame([2], false, true, 5L << 30, ref crc)];
        Outcome salvaged = Wire.Decode(wire, Wire.Salvage), skipped = Wire.Decode(wire, Wire.Skip);
        Assert.Contains("1 GiB", salvaged.Error.Message);
        Assert.Equal([1], salvaged.Data);
        Assert.Equal([1, 2], skipped.Data);
        Assert.Equal([new(1, (5L << 30) - 1)], skipped.Damage);
    }

    [Fact]
    public void Offsets_wrap_at_a_tebibyte()
    {
        ulong crc = 0;
        const long Start = (1L << 40) - 1;
        Outcome outcome = Wire.Decode([.. Reference.Frame([1, 2], false, false, Start, ref crc), .. Reference.Frame([3], false, true, Start + 2, ref crc)], Wire.Skip);
        Assert.Equal([1, 2, 3], outcome.Data);
        Assert.Equal([new(0, Start)], outcome.Damage);
    }

    [Theory]
    [InlineData(true, 100)]
    [InlineData(false, 2_100_000)]
    public void Unframed_input_gets_a_quick_error_that_suggests_Packed_only_if_it_is(bool packed, int mostRead)
    {
        byte[] data = Sample.Bytes(4_000_000);
        var inner = new ProbeStream(packed ? Wire.Encode(data, HammingOptions.Packed) : data) { MostPerRead = 100 };
        using var decoder = new HammingDecodingStream(inner, HammingOptions.Framed);
        string message = Assert.Throws<InvalidDataException>(() => decoder.ReadByte()).Message;
        Assert.Equal(packed, message.Contains("HammingFormat.Packed"));
        Assert.InRange(inner.BytesRead, 1, mostRead);
    }

    [Theory]
    [InlineData(HammingDamageHandling.Throw)]
    [InlineData(HammingDamageHandling.Skip)]
    [InlineData(HammingDamageHandling.Salvage)]
    public void A_wrong_format_or_a_newer_version_is_an_error_in_every_mode(HammingDamageHandling handling)
    {
        ulong crc = 0;
        HammingOptions options = HammingOptions.Framed with { OnDamage = handling };
        Assert.Contains("No frame starts", Wire.Decode(Sample.Bytes(1000), options).Error.Message);
        Assert.Contains("version 4", Wire.Decode(Reference.Frame([1], true, true, 0, ref crc, version: 4).Flipped(100), options).Error.Message);
    }
}
