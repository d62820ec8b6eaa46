namespace HammingStream.Tests;

[Trait("DiffersBy", "Kernel")]
public class PackedFormatTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Padding_is_written_as_zeros_and_ignored(int length)
    {
        byte[] data = [.. Enumerable.Repeat((byte)0xFF, length)], wire = Wire.Encode(data, HammingOptions.Packed);
        Assert.Equal((byte)(0xFF << (2 * length)), wire[^1]);
        wire[^1] = 0xFF;
        Outcome outcome = Wire.Decode(wire, HammingOptions.Packed);
        outcome.AssertWhole(data);
        Assert.Empty(outcome.Corrections);
    }

    [Theory]
    [InlineData(701, 400)]
    [InlineData(703, 401)]
    [InlineData(705, 402)]
    public void A_truncation_throws_after_the_good_bytes(int cut, int good)
    {
        byte[] data = Sample.Bytes(500), wire = Wire.Encode(data, HammingOptions.Packed)[..cut];
        Outcome outcome = Wire.Decode(wire, HammingOptions.Packed);
        Assert.Equal(data[..good], outcome.Data);
        Assert.Contains($"truncated: it ends after {cut} bytes", outcome.Error.Message);
        Assert.Throws<InvalidDataException>(() => HammingCode.Default.Decode(wire, new byte[500], out _));
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(100, 1)]
    [InlineData(200_000, 0)]
    public void Framed_data_is_refused_by_name(int length, int piece)
    {
        Outcome outcome = Wire.Decode(Wire.Encode(new byte[length], HammingOptions.Framed).Flipped(3), HammingOptions.Packed, piece);
        Assert.Contains("HammingOptions.Framed", outcome.Error.Message);
        Assert.InRange(outcome.Data.Length, 0, piece == 0 ? 0 : 4);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(127)]
    [InlineData(128)]
    public void Short_reads_keep_the_position_and_count_no_flip_early(int size)
    {
        const int FlippedByte = 3000;
        byte[] data = Sample.Bytes(5000);
        byte[] wire = Wire.Encode(data, HammingOptions.Packed).Flipped(14 * FlippedByte);
        using var decoder = new HammingDecodingStream(new MemoryStream(wire));
        decoder.ReadByte();
        decoder.Position = 0;
        foreach (byte[] expected in data.Chunk(size))
        {
            long end = decoder.Position + expected.Length;
            byte[] read = new byte[expected.Length];
            decoder.ReadExactly(read);
            Assert.Equal(expected, read);
            Assert.Equal((end, end > FlippedByte ? 1 : 0), (decoder.Position, decoder.CorrectedBits));
        }

        Assert.Equal(-1, decoder.ReadByte());
    }

    [Fact]
    public void Framed_data_that_is_itself_Packed_is_not()
    {
        byte[] framed = Wire.Encode(Sample.Bytes(100), HammingOptions.Framed);
        Wire.Decode(Wire.Encode(framed, HammingOptions.Packed), HammingOptions.Packed).AssertWhole(framed);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(1001)]
    public void Each_corrected_bit_is_reported_once_in_order(int piece)
    {
        byte[] data = Sample.Bytes(50_001), wire = Wire.Encode(data, HammingOptions.Packed);
        long[] flips = [.. Sample.Flips(wire.Length - 1, 2e-3).DistinctBy(bit => bit / 7)];
        Outcome outcome = Wire.Decode(wire.Flipped(flips), HammingOptions.Packed, piece);
        outcome.AssertWhole(data);
        Assert.Equal(flips.Select(bit => (bit, bit / 14, (HammingBit)(bit % 7))), outcome.Corrections.Select(each => (each.EncodedBitOffset, each.DecodedByteOffset, each.Bit)));
    }
}
