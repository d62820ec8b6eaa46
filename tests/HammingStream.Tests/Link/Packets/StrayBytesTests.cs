namespace HammingStream.Tests;

public class StrayBytesTests
{
    private static readonly byte[] Good = PacketLine.Write(Sample.Bytes(200));
    private static readonly byte[] Echo = PacketLine.WriteEcho(Sample.Bytes(200));

    // "Wall" and "7666" are within a flip or two of a header.
    private static readonly byte[] Text = [.. "Wall clock 7666 at 0x4000766G\r\n"u8];

    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    [InlineData(100_000)]
    public void Text_between_packets_is_passed_on_in_order_and_once(int pieceLength)
    {
        byte[][] texts = [.. Enumerable.Range(0, 300).Select(index => Text[..(index % (Text.Length + 1))])];
        PacketLine line = PacketLine.Read([.. texts.SelectMany(text => text.Concat(Good))], pieceLength).Pause();
        Assert.Equal(texts.SelectMany(text => text), line.Stray);
        Assert.Equal((300, 0, line.Stray.Count), (line.Data.Count, line.Reader.DamagedPackets, line.Reader.StrayBytes));
    }

    [Fact]
    public void A_banner_that_cannot_start_a_packet_is_passed_on_at_once()
    {
        PacketLine line = PacketLine.Read([.. "boot ok\r\n"u8]);
        Assert.Equal([.. "boot ok\r\n"u8], line.Stray);
        Assert.False(line.Reader.HoldsBytes);
    }

    [Theory]
    [InlineData(10)]
    [InlineData(5000)]
    public void A_dump_after_a_packet_that_was_cut_off_is_whole_once_the_line_pauses(int dumpLength)
    {
        byte[] rest = [.. Good[..50], .. Enumerable.Range(0, dumpLength).Select(index => Text[index % Text.Length])];
        PacketLine line = PacketLine.Read([.. Good, .. rest]).Pause();
        Assert.Equal(rest, line.Stray);
        Assert.Equal((1, false), (line.Reader.DamagedPackets, line.Reader.HoldsBytes));
    }

    [Fact]
    public void Text_in_the_middle_of_a_packet_is_passed_on_with_the_pieces()
    {
        byte[] torn = Good.Inserting(100, Text);
        PacketLine line = PacketLine.Read([.. torn, .. Good]);
        Assert.Equal(torn, line.Stray);
        Assert.Equal(1, line.Reader.DamagedPackets);
    }

    [Fact]
    public void A_packet_that_noise_damaged_is_counted_and_is_not_stray()
    {
        byte[][] damaged = [Good.Flipped(100), Good.Without(20, 2), Good.Inserting(20, [0, 0])];
        foreach (byte[] packet in damaged)
        {
            PacketLine line = PacketLine.Read([.. packet, .. packet, .. Good, .. packet]).Pause().Pause();
            Assert.Equal((3, 0), (line.Reader.DamagedPackets, line.Reader.StrayBytes));
        }
    }

    [Fact]
    public void An_echo_is_neither_stray_nor_damaged()
    {
        PacketLine line = PacketLine.Read([.. Echo.Flipped(100), .. Text, .. Echo.Without(20, 1), .. Echo.Flipped(0), .. Good, .. Echo]).Pause();
        Assert.Equal(Text, line.Stray);
        Assert.Equal(0, line.Reader.DamagedPackets);
    }

    [Fact]
    public void A_packet_is_still_read_after_a_pause_in_its_middle()
    {
        PacketLine line = PacketLine.Read(Good[..50]).Pause();
        line.Reader.Read([.. Good[50..], .. "ok"u8]);
        Assert.Single(line.Data);
        Assert.Equal([.. Good[..50], .. "ok"u8], line.Pause().Stray);
    }

    [Fact]
    public void Random_bytes_are_nearly_all_stray()
    {
        PacketLine line = PacketLine.Read(Sample.Bytes(500_000), pieceLength: 1000).Pause();
        Assert.InRange(line.Stray.Count, 490_000, 500_000);
    }
}
