using System.Text;

namespace HammingStream.Tests;

/// <summary>RequireEndMarker, DropRepeats and the Serial preset.</summary>
public class LineOptionTests
{
    private static readonly HammingOptions Open = HammingOptions.Framed with { RequireEndMarker = false };
    private static readonly byte[] Data = Sample.Bytes(300);
    private static readonly byte[][] Frames = Reference.Frames(Data, 100, 100, 100, 0);

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void An_end_between_frames_is_a_plain_end(int frames) => Wire.Decode(Frames[..frames].Join(), Open).AssertWhole(Data[..(100 * frames)]);

    [Theory]
    [InlineData(0, 20)]
    [InlineData(1, 1)]
    [InlineData(1, 100)]
    public void An_end_inside_a_frame_is_an_IOException_or_else_damage(int frames, int bytes)
    {
        byte[] wire = [.. Frames[..frames].Join(), .. Frames[frames][..bytes]];
        Assert.Throws<IOException>(new HammingDecodingStream(new MemoryStream(wire), Open).ReadToEnd);
        Assert.Equal([new(100 * frames, null)], Wire.Decode(wire, HammingOptions.Serial).Damage);
    }

    [Fact]
    public void A_message_sent_on_four_boots_arrives_four_times()
    {
        Outcome outcome = Wire.Decode(Enumerable.Repeat(Frames[0], 4).Join(), HammingOptions.Serial, piece: 10);
        Assert.Equal(Enumerable.Repeat(Data[..100], 4).Join(), outcome.Data);
        Assert.Equal([new(100, null), new(200, null), new(300, null)], outcome.Damage);
    }

    [Fact]
    public void Every_frame_that_verifies_is_delivered_in_any_order()
    {
        var random = new Random(1);
        int[] order = [.. Enumerable.Range(0, 500).Select(_ => random.Next(3))];
        Outcome outcome = Wire.Decode(order.Select(index => Frames[index]).Join(), HammingOptions.Serial, piece: 33);
        Assert.Equal(order.Select(index => Data[(100 * index)..(100 * (index + 1))]).Join(), outcome.Data);
    }

    [Theory]
    [InlineData(HammingFormat.Unpacked, 0)]
    [InlineData(HammingFormat.Unpacked, 1)]
    [InlineData(HammingFormat.Packed, 10)]
    public void A_serial_reader_goes_on_after_data_in_another_format(HammingFormat format, int piece)
    {
        byte[] other =
            Wire.Encode("Boot loader 2.1, waiting for an image on the first port"u8.ToArray(), Wire.Options(format));
        var line = new GrowingStream([.. other, .. Frames.Join()], seekable: false, other.Length);
        using var decoder = new HammingDecodingStream(line, HammingOptions.Serial);
        Assert.Empty(decoder.ReadToEnd());
        Assert.Equal(Data, decoder.ReadToEnd());

        Outcome outcome = Wire.Decode([.. other, .. Frames.Join()], HammingOptions.Serial, piece);
        Assert.Null(outcome.Error);
        Assert.Equal(Data, outcome.Data);
    }

    [Fact]
    public void The_first_frames_of_an_archive_hold_a_serial_reader_up_and_stop_a_duplex_one()
    {
        ArchiveSample archive = ArchiveSample.Of(5000);
        byte[] line = [.. archive.Wire[..1000], .. Frames.Join()];
        using var duplex = new HammingDuplexStream(new ProbeStream(line), HammingOptions.Serial);
        Exception error = Assert.Throws<InvalidDataException>(() => duplex.ReadByte());
        Assert.Equal(HammingDamageKind.ArchiveData, HammingDamage.FromException(error)[0].Kind);

        // The end of the input releases the archive's one whole row, and the frames after it.
        const int RowData = 336;
        Outcome outcome = Wire.Decode(line, HammingOptions.Serial, piece: 100);
        Assert.Equal([.. archive.Data[..RowData], .. Data], outcome.Data);
    }

    [Theory]
    [InlineData("Boot 1.2\r\nOK\r\n", 0)]
    [InlineData("Boot 1.2\r\nOK\r\n", 1)]
    [InlineData("\0\u00fe\r\n\r\n\u001b[32mready\u001b[0m\r\n21 \u00b0C\r\n", 5)]
    public void A_boot_banner_is_stray_bytes_and_not_a_transfer_in_text_mode(string banner, int piece)
    {
        Outcome outcome =
            Wire.Decode([.. Encoding.Latin1.GetBytes(banner), .. Frames.Join()], HammingOptions.Serial, piece);
        Assert.Equal(Data, outcome.Data);
        Assert.Equal(HammingDamageKind.StrayBytes, Assert.Single(outcome.Damage).Kind);
    }

    [Fact]
    public void They_are_refused_with_a_format_that_has_no_frames()
    {
        Assert.Equal(Open with { FrameSize = 256, OnDamage = HammingDamageHandling.Skip, DropRepeats = false }, HammingOptions.Serial);
        Assert.Contains("RequireEndMarker", Assert.Throws<ArgumentException>("options", () => new HammingDecodingStream(Stream.Null, new HammingOptions { RequireEndMarker = false })).Message);
        Assert.Contains("DropRepeats", Assert.Throws<ArgumentException>("options", () => new HammingEncodingStream(Stream.Null, new HammingOptions { DropRepeats = false })).Message);
    }
}
