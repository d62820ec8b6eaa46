using System.Text;

namespace HammingStream.Tests;

/// <summary>An error names another format only on evidence.</summary>
[Trait("DiffersBy", "Runtime")]
public class FormatAdviceTests
{
    private static readonly byte[] Data = Sample.Bytes(1000);

    [Theory]
    [InlineData(HammingFormat.Archive, HammingFormat.Packed, HammingDamageKind.FramedData, "HammingOptions.Archive")]
    [InlineData(HammingFormat.Archive, HammingFormat.Unpacked, HammingDamageKind.FramedData, "HammingOptions.Archive")]
    [InlineData(HammingFormat.Framed, HammingFormat.Packed, HammingDamageKind.FramedData, "HammingOptions.Framed")]
    [InlineData(HammingFormat.Packed, HammingFormat.Archive, HammingDamageKind.NoFrames, "HammingFormat.Packed")]
    [InlineData(HammingFormat.Packed, HammingFormat.Unpacked, HammingDamageKind.PackedData, "HammingFormat.Packed")]
    [InlineData(HammingFormat.Unpacked, HammingFormat.Framed, HammingDamageKind.UnpackedData, "Options.Unpacked")]
    public void The_format_that_was_written_is_advised(
        HammingFormat written, HammingFormat read, HammingDamageKind kind, string advice)
    {
        (HammingDamage damage, string message) = Refusal(Wire.Encode(Data, Wire.Options(written)), read);
        Assert.Equal((kind, written), (damage.Kind, damage.SuggestedFormat));
        Assert.Contains(advice, message);
    }

    [Fact]
    public void The_advice_reads_Framed_data_of_any_length()
    {
        for (int length = 0; length < 8; length++)
        {
            byte[] wire = Wire.Encode(Data[..length], HammingOptions.Framed);
            HammingFormat advised = Refusal(wire, HammingFormat.Packed).Damage.SuggestedFormat.Value;
            Wire.Decode(wire, Wire.Options(advised)).AssertWhole(Data[..length]);
        }
    }

    [Theory]
    [InlineData(10)]
    [InlineData(1000)]
    public void Packed_data_is_known_although_it_is_short_or_has_flips(int length)
    {
        byte[] wire = Wire.Encode(Data[..length], HammingOptions.Packed).Flipped(5, 100);
        Assert.Equal(HammingFormat.Packed, Refusal(wire, HammingFormat.Framed).Damage.SuggestedFormat);
    }

    [Theory]
    [InlineData("000000000000000000000000000000C800000000000000000000002C000000B2000000000000")]
    [InlineData("FFFFFFF4FFFFFF3CFFFFFFFFFFFFFFFFFFFFFFFF9FFFFFFFFFFFFFFFFFFF")]
    public void Sparse_Packed_data_with_a_flip_is_not_taken_for_Unpacked(string hex)
    {
        byte[] data = Convert.FromHexString(hex);
        byte[] wire = Wire.Encode(data, HammingOptions.Packed);
        for (int bit = 0; bit < 8 * wire.Length; bit++)
        {
            Wire.Decode(wire.Flipped(bit), HammingOptions.Packed).AssertWhole(data);
            Wire.AssertSame(data, HammingDecoder.Decode(wire.Flipped(bit), HammingOptions.Packed));
        }

        byte[] unpacked = Wire.Encode(data, HammingOptions.Unpacked);
        Assert.Equal(HammingDamageKind.UnpackedData, Refusal(unpacked, HammingFormat.Packed).Damage.Kind);
    }

    [Fact]
    public void Other_input_is_sent_to_no_format()
    {
        byte[][] inputs = [Data, new byte[1000], "Dear reader, this text was never encoded at all."u8.ToArray()];
        Assert.All(inputs, input =>
        {
            (HammingDamage damage, string message) = Refusal(input, HammingFormat.Archive);
            Assert.Equal((HammingDamageKind.NoFrames, null), (damage.Kind, damage.SuggestedFormat));
            Assert.DoesNotContain("Packed", message);
        });
    }

    [Theory]
    [InlineData(HammingFormat.Archive, HammingFormat.Archive)]
    [InlineData(HammingFormat.Framed, HammingFormat.Framed)]
    [InlineData(HammingFormat.Unpacked, HammingFormat.Framed)]
    [InlineData(HammingFormat.Archive, HammingFormat.Packed)]
    [InlineData(HammingFormat.Framed, HammingFormat.Unpacked)]
    public void Inversion_is_named(HammingFormat written, HammingFormat read)
    {
        byte[] inverted = [.. Wire.Encode(Data, Wire.Options(written)).Select(value => (byte)~value)];
        (HammingDamage damage, string message) = Refusal(inverted, read);
        Assert.Equal((HammingDamageKind.InvertedData, null), (damage.Kind, damage.SuggestedFormat));
        Assert.Contains("inverted", message);
    }

    [Theory]
    [InlineData(HammingFormat.Archive, HammingFormat.Archive)]
    [InlineData(HammingFormat.Framed, HammingFormat.Framed)]
    [InlineData(HammingFormat.Packed, HammingFormat.Packed)]
    [InlineData(HammingFormat.Unpacked, HammingFormat.Framed)]
    [InlineData(HammingFormat.Unpacked, HammingFormat.Packed)]
    [InlineData(HammingFormat.Unpacked, HammingFormat.Unpacked)]
    [InlineData(HammingFormat.Packed, HammingFormat.Unpacked)]
    [InlineData(HammingFormat.Archive, HammingFormat.Unpacked)]
    public void What_a_shell_saved_as_UTF_16_is_named(HammingFormat written, HammingFormat read)
    {
        // Windows PowerShell reads a program's output in the console's code page.
        string text =
            CodePagesEncodingProvider.Instance.GetEncoding(437).GetString(Wire.Encode(Data, Wire.Options(written)));
        (HammingDamage damage, string message) =
            Refusal([.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(text)], read);
        Assert.Equal((HammingDamageKind.Utf16Text, null), (damage.Kind, damage.SuggestedFormat));
        Assert.Contains("UTF-16", message);
    }

    [Fact]
    public void Unpacked_data_that_a_flip_makes_open_like_UTF_16_is_read()
    {
        HammingOptions options = HammingOptions.Unpacked with { Layout = HammingByteLayout.Extended };
        byte[] data = [0xFF, .. "0 1 0 1 and other text, with spaces"u8];
        byte[] wire = Wire.Encode(data, options).Flipped(15);
        Assert.Equal([0xFF, 0xFE], wire[..2]);
        Wire.Decode(wire, options).AssertWhole(data);
    }

    [Fact]
    public void Inverted_Unpacked_data_cannot_be_told_from_what_a_line_with_seven_data_bits_gives()
    {
        byte[] invertedData = [.. Data.Select(value => (byte)~value)];
        byte[] inverted = [.. Wire.Encode(Data, HammingOptions.Unpacked).Select(value => (byte)~value)];
        byte[] withStopBits =
            [.. Wire.Encode(invertedData, HammingOptions.Unpacked).Select(value => (byte)(value | 0x80))];
        Assert.Equal(withStopBits, inverted);
        Wire.Decode(inverted, HammingOptions.Unpacked).AssertWhole(invertedData);
    }

    private static (HammingDamage Damage, string Message) Refusal(byte[] wire, HammingFormat format)
    {
        Exception error = Wire.Decode(wire, Wire.Options(format)).Error;
        Assert.NotNull(error);
        return (Assert.Single(HammingDamage.FromException(error)), error.Message);
    }
}
