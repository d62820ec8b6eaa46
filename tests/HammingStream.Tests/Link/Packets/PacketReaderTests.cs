using HammingStream.Link.Packets;
using static HammingStream.Tests.PacketLine;

namespace HammingStream.Tests;

[Trait("DiffersBy", "Runtime")]
public class PacketReaderTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    [InlineData(100_000)]
    public void Packets_of_every_length_and_code_are_found_in_pieces_of_any_size(int pieceLength)
    {
        const int mostData = PacketHeader.MaxBodyLength - Packet.MaxOverhead + Ack.Length;
        byte[][] sent = [.. Enumerable.Range(0, mostData + 1).Select(length => Sample.Bytes(length, seed: length))];
        byte[] line = [.. sent.SelectMany(data => Write(data, (HammingLinkCode)(data.Length % 7)))];
        Assert.Equal(sent, Read(line, pieceLength).Data);
    }

    [Theory]
    [InlineData(0, new long[] { 0, 9, 31 }, true)]
    [InlineData(0, new long[] { 0, 1, 20 }, true)]
    [InlineData(0, new long[] { 0, 1, 2 }, false)]
    [InlineData(0, new long[] { 8, 9 }, false)]
    [InlineData(0, new long[] { 0, 8, 16, 24 }, false)]
    [InlineData(1, new long[] { 17 }, true)]
    [InlineData(1, new long[] { 0, 17 }, false)]
    public void A_header_may_have_three_flips_where_it_is_due_and_one_elsewhere(int gap, long[] flips, bool isFound)
    {
        byte[] line = [.. Write([1]), .. new byte[gap], .. Write([2]).Flipped(flips)];
        Assert.Equal(isFound ? 2 : 1, Read(line).Data.Count);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    [InlineData(400)]
    public void A_packet_that_is_cut_short_neither_hides_nor_delays_the_next(int missing)
    {
        byte[] line = [.. Write(Sample.Bytes(400))[..^missing], .. Write([7])];
        Assert.Equal([[7]], Read(line).Data);
    }

    [Fact]
    public void A_packet_inside_the_data_of_another_does_not_cost_the_outer_one()
    {
        byte[] carried = [.. Write([7]), .. Write([8])[..6]];
        Assert.Equal([[7], carried, [9]], Read([.. Write(carried), .. Write([9])]).Data);
    }

    [Fact]
    public void Where_the_next_header_lies_shows_whether_a_damaged_packet_slipped()
    {
        byte[] packet = Write(Sample.Bytes(50));
        (Verdict, Corrections) good = (Verdict.Good, default);
        (Verdict, Corrections) slipped = (Verdict.Damaged, new Corrections(0, 0, Slips: 1));
        Assert.Equal([(Verdict.Damaged, default), good], Read([.. packet.Flipped(100), .. packet]).Measured);
        Assert.Equal([slipped, good], Read([.. packet.Without(20, 1), .. packet]).Measured);
        Assert.Equal([(Verdict.Damaged, new Corrections(0, 0, Slips: 4)), good], Read([.. packet.Without(20, 16), .. packet]).Measured);
        Assert.Equal([slipped, good], Read([.. packet.Inserting(20, [0]), .. packet]).Measured);
        Assert.Equal([good], Read([.. packet.Without(20, 17), .. packet]).Measured);

        // The next packet but one starts just where the first should have ended.
        byte[] cut = Write(Sample.Bytes(50 + packet.Length))[..packet.Length];
        Assert.Equal([good, good], Read([.. cut, .. packet, .. packet]).Measured);
    }

    [Fact]
    public void A_packet_is_refused_in_the_other_direction_in_another_connection_and_on_a_later_lap()
    {
        byte[] body = Write([7])[PacketHeader.Length..];
        Assert.True(Matches(Sender, Receiver, expectedOffset: 32_768));
        Assert.False(Matches(Sender, Receiver, expectedOffset: 32_769));
        Assert.False(Matches(Receiver, Sender, expectedOffset: 0));
        Assert.False(Matches(Sender, Receiver + 1, expectedOffset: 0));

        bool Matches(uint sender, uint receiver, long expectedOffset) =>
            Packet.TryRead(body, expectedOffset, 0, out Packet packet) && packet.CrcBetween(sender, receiver).Matches(body);
    }

    [Theory]
    [InlineData(0xFFFF)]
    [InlineData(0x1_0000)]
    [InlineData(0xFFFF_FFFF)]
    [InlineData(0x1_0000_0000)]
    public void Offsets_are_recovered_on_each_side_of_16_and_32_bits(long offset)
    {
        byte[] line = new byte[PacketHeader.MaxPacketLength];
        var sent = new Packet { Number = 1, Offset = offset, Ack = new Ack(0, 0, offset, 0) };
        byte[] body = line[PacketHeader.Length..sent.Write(line, HammingLinkCode.None, Sender, Receiver)];
        foreach (long expected in new[] { offset - Ack.MaxRoom, offset + Ack.MaxRoom })
        {
            Assert.True(Packet.TryRead(body, expected, expected, out Packet read));
            Assert.Equal((offset, offset), (read.Offset, read.Ack.Value.Received));
            Assert.True(read.CrcBetween(Sender, Receiver).Matches(body));
        }
    }
}
