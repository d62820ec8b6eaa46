using System.Text.Json.Nodes;

namespace HammingStream.Tests;

[Trait("DiffersBy", "Kernel")]
public class HammingCodeTests
{
    public static TheoryData<string> CodeNames => ["Default", "Positional", "Matlab"];

    [Fact]
    public void The_worked_example_is_exact()
    {
        Assert.Equal([0xD9, 0x68], Wire.Encode([0xCA], HammingOptions.Packed));
        Outcome outcome = Wire.Decode([0xC9, 0x48], HammingOptions.Packed);
        outcome.AssertWhole([0xCA]);
        Assert.Equal([new(3, 0, HammingBit.D1, 3), new(10, 0, HammingBit.D1, 3)], outcome.Corrections);
    }

    [Theory]
    [MemberData(nameof(CodeNames))]
    public void Output_of_Octave_and_liquid_dsp_matches_in_both_directions(string name)
    {
        JsonNode[] cases = [.. JsonNode.Parse(File.ReadAllText("Data/vectors.json")).AsArray().Where(set => (string)set["code"] == name).SelectMany(set => set["cases"].AsArray())];
        Assert.NotEmpty(cases);
        HammingOptions options = new() { Code = Named(name) };
        foreach (JsonNode vector in cases)
        {
            byte[] data = Convert.FromHexString((string)vector["data"]), encoded = Convert.FromHexString((string)vector["encoded"]);
            byte[] room = new byte[encoded.Length];
            Assert.Equal(encoded, room[..options.Code.Encode(data, room)]);
            Assert.Equal(data, room[..options.Code.Decode(encoded, room, out long corrected)]);
            Assert.Equal(0, corrected);
            Assert.Equal(encoded, Wire.Encode(data, options));
            Wire.Decode(encoded, options).AssertWhole(data);
        }
    }

    [Theory]
    [MemberData(nameof(CodeNames))]
    public void Every_nibble_survives_every_single_flip(string name)
    {
        HammingCode code = Named(name);
        for (byte nibble = 0; nibble < 16; nibble++)
        {
            var syndromes = new List<int>();
            for (int error = 0; error < 8; error++)
            {
                Assert.Equal(nibble, code.DecodeCodeword((byte)(code.EncodeNibble(nibble) ^ (1 << error >> 1)), out int syndrome));
                syndromes.Add(syndrome);
            }

            Assert.Equal(0, syndromes[0]);
            Assert.Equal(Enumerable.Range(0, 8), syndromes.Order());
        }
    }

    [Fact]
    public void The_syndrome_names_the_flipped_bit()
    {
        List<HammingCorrection> corrections = Wire.Decode(new byte[7].Flipped(0, 8, 16, 24, 32, 40, 48), HammingOptions.Packed).Corrections;
        Assert.Equal(Enum.GetValues<HammingBit>()[..7], corrections.Select(correction => correction.Bit));
        Assert.Equal([4, 2, 1, 3, 5, 6, 7], corrections.Select(correction => correction.Syndrome));
    }

    [Fact]
    public void Two_flips_look_like_a_correction_and_give_a_wrong_nibble()
    {
        Assert.Equal(0b1110, HammingCode.Default.DecodeCodeword(0b1101100 ^ 0b1100000, out int syndrome));
        Assert.Equal(6, syndrome);
    }

    [Theory]
    [InlineData("four rows", new byte[] { 0b0111000, 0b1010100, 0b1100010 })]
    [InlineData("more than 7 bits", new byte[] { 0b10111000, 0b1010100, 0b1100010, 0b1110001 })]
    [InlineData("no column carries", new byte[] { 0b1101000, 0b0110100, 0b0011010, 0b0001101 })]
    [InlineData("minimum distance", new byte[] { 0b0111000, 0b0110100, 0b1100010, 0b1110001 })]
    public void A_bad_matrix_is_refused_with_the_reason(string reason, byte[] rows) =>
        Assert.Contains(reason, Assert.Throws<ArgumentException>(nameof(rows), () => HammingCode.FromGeneratorMatrix(rows)).Message);

    [Fact]
    public void Codes_with_the_same_matrix_are_equal()
    {
        Assert.Equal(HammingCode.Default, HammingCode.FromGeneratorMatrix(Reference.DefaultRows));
        Assert.NotEqual(HammingCode.Default, HammingCode.Matlab);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(1, 2)]
    [InlineData(3, 6)]
    [InlineData(4, 7)]
    [InlineData(5_000_000_001, 8_750_000_002)]
    [InlineData(long.MaxValue / 7 * 4, long.MaxValue)]
    public void Lengths_convert_both_ways(long decoded, long encoded) =>
        Assert.Equal((encoded, decoded), (HammingCode.GetEncodedLength(decoded), HammingCode.GetDecodedLength(encoded)));

    [Fact]
    public void Values_out_of_range_are_refused()
    {
        Assert.Throws<ArgumentOutOfRangeException>("decodedLength", () => HammingCode.GetEncodedLength(-1));
        Assert.Throws<ArgumentOutOfRangeException>("decodedLength", () => HammingCode.GetEncodedLength(long.MaxValue));
        Assert.Throws<ArgumentOutOfRangeException>("encodedLength", () => HammingCode.GetDecodedLength(-1));
        Assert.Throws<ArgumentOutOfRangeException>("nibble", () => HammingCode.Default.EncodeNibble(16));
        Assert.Throws<ArgumentOutOfRangeException>("codeword", () => HammingCode.Default.DecodeCodeword(128, out _));
    }

    [Fact]
    public void A_short_or_overlapping_destination_is_refused_untouched()
    {
        byte[] buffer = Sample.Bytes(400);
        Assert.Throws<ArgumentException>("destination", () => HammingCode.Default.Encode(new byte[100], buffer.AsSpan(0, 174)));
        Assert.Throws<ArgumentException>("destination", () => HammingCode.Default.Decode(new byte[175], buffer.AsSpan(0, 99), out _));
        Assert.Throws<ArgumentException>("destination", () => HammingCode.Default.Encode(buffer.AsSpan(0, 100), buffer.AsSpan(99)));
        Assert.Throws<ArgumentException>("destination", () => HammingCode.Default.Decode(buffer.AsSpan(0, 175), buffer, out _));
        Assert.Equal(Sample.Bytes(400), buffer);
    }

    private static HammingCode Named(string name) => (HammingCode)typeof(HammingCode).GetProperty(name).GetValue(null);
}
