namespace HammingStream.Tests;

public class FramedPaddingTests
{
    private static readonly byte[] Data = Sample.Bytes(100);
    private static readonly byte[] Encoded = Wire.Encode(Data, HammingOptions.Framed);

    [Theory]
    [InlineData(0x00, 1, 0)]
    [InlineData(0x1A, 127, 1)]
    [InlineData(0xFF, 10_000, 100)]
    [InlineData(0x00, 9_000_000, 0)]
    public void Any_amount_of_one_value_after_the_end_is_counted_and_no_damage(byte value, int count, int piece)
    {
        Outcome outcome = Wire.Decode([.. Encoded, .. Enumerable.Repeat(value, count)], piece: piece);
        outcome.AssertWhole(Data);
        Assert.Equal(count, outcome.DiscardedBytes);
    }

    [Fact]
    public void A_line_ending_may_follow_each_stream() =>
        Wire.Decode([.. Encoded, .. "\n"u8, .. Encoded, .. "\r\n"u8]).AssertWhole([.. Data, .. Data]);

    [Theory]
    [InlineData(HammingFormat.Framed, 0)]
    [InlineData(HammingFormat.Framed, 1)]
    [InlineData(HammingFormat.Archive, 0)]
    [InlineData(HammingFormat.Archive, 1)]
    public void Padding_shorter_than_a_frame_may_come_before_the_first_stream(HammingFormat format, int piece)
    {
        byte[] wire = Wire.Encode(Data, Wire.Options(format));
        byte[][] paddings = [[0], [0xFF], [.. "\r\n"u8], new byte[52], [.. Enumerable.Repeat((byte)0xFF, 52)]];
        Assert.All(paddings, padding =>
        {
            Outcome outcome = Wire.Decode([.. padding, .. wire], Wire.Options(format), piece);
            outcome.AssertWhole(Data);
            Assert.Equal(padding.Length, outcome.DiscardedBytes);

            using var seeking = new HammingDecodingStream(new MemoryStream([.. padding, .. wire]), HammingOptions.Archive);
            seeking.Position = 40;
            Assert.Equal(Data[40..], seeking.ReadToEnd());
        });
    }

    [Fact]
    public void A_blank_as_long_as_a_frame_before_the_first_stream_is_reported() =>
        Assert.Equal([new(0, null)], Wire.Decode([.. new byte[53], .. Encoded], Wire.Skip).Damage);

    [Theory]
    [InlineData(2)]
    [InlineData(9)]
    [InlineData(100)]
    public void A_torn_append_is_reported(int length)
    {
        Outcome outcome = Wire.Decode([.. Encoded, .. Encoded[..length]]);
        Assert.Equal(Data, outcome.Data);
        Assert.Equal([new(100, null)], outcome.Damage);
        Assert.NotNull(outcome.Error);
    }

    [Fact]
    public void Long_padding_with_one_other_byte_in_it_is_reported() =>
        Assert.Equal([new(100, null)], Wire.Decode([.. Encoded, .. new byte[5_000_000].Flipped(8 * 1000)], Wire.Skip).Damage);

    [Fact]
    public void A_blanked_stream_in_the_middle_is_reported() =>
        Assert.Equal([new(100, null)], Wire.Decode([.. Encoded, .. new byte[Encoded.Length], .. Encoded], Wire.Skip).Damage);
}
