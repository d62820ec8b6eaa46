using HammingStream.Formats.Framing;

namespace HammingStream.Tests;

/// <summary>The largest number that fits each field is written and read back, and the next is refused.</summary>
public class FieldWidthTests
{
    [Theory]
    [InlineData("row", 8)]
    [InlineData("data rows", 8)]
    [InlineData("parity rows", 8)]
    [InlineData("length", 24)]
    [InlineData("tag", 48)]
    public void A_labels_field_takes_what_fits_and_no_more(string field, int bits)
    {
        long largest = (1L << bits) - 1;
        Assert.Equal(0, RoundTrip(field, 0));
        Assert.Equal(largest, RoundTrip(field, largest));
        Assert.Throws<OverflowException>(() => RoundTrip(field, largest + 1));
        Assert.Throws<OverflowException>(() => RoundTrip(field, -1));
    }

    [Fact]
    public void A_frames_fields_take_what_fits_and_only_the_offset_wraps()
    {
        var fields = new FrameFields(version: 15, isFirst: false, isLast: false, fill: 3, (1L << 40) - 1, ushort.MaxValue);
        byte[] bytes = new byte[fields.Length];
        fields.Write(bytes);
        Assert.Equal("F3FFFFFFFFFFFFFF", Convert.ToHexString(bytes));
        Assert.Equal(0, new FrameFields(1, false, false, 0, offset: 1L << 40, 0).Offset);
        Assert.Throws<OverflowException>(() => new FrameFields(version: 16, false, false, 0, 0, 0));
        Assert.Throws<OverflowException>(() => new FrameFields(1, false, false, fill: 4, 0, 0));
        Assert.Throws<OverflowException>(() => new FrameFields(1, false, false, 0, offset: -1, 0));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_delimiters_length_takes_what_fits_and_no_more(bool isTrailer)
    {
        const int Largest = (1 << 21) - 1;
        byte[] bytes = new byte[Delimiter.Length];
        new Delimiter(isTrailer, Largest).Write(bytes);
        Assert.Equal(Reference.Delimiter(isTrailer, Largest), bytes);
        Assert.Throws<OverflowException>(() => new Delimiter(isTrailer, Largest + 1).Write(bytes));
        Assert.Throws<OverflowException>(() => new Delimiter(isTrailer, -1).Write(bytes));
    }

    private static long RoundTrip(string field, long value)
    {
        long ValueOf(string name) => name == field ? value : 1;
        var shape = new GroupShape((int)ValueOf("data rows"), (int)ValueOf("parity rows"), RowData: 4, (int)ValueOf("length"));
        byte[] body = new byte[44];
        new GroupLabel(default, shape, (ulong)ValueOf("tag")).Write(body, (int)ValueOf("row"));

        GroupLabel label = GroupLabel.Read(body, out int row);
        return field switch
        {
            "row" => row,
            "data rows" => label.Shape.DataRows,
            "parity rows" => label.Shape.ParityRows,
            "length" => label.Shape.DataLength,
            _ => (long)label.Tag,
        };
    }
}
