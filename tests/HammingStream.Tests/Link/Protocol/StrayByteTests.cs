using System.Buffers;
using HammingStream.Link.Packets;
using HammingStream.Link.Protocol;
using HammingStream.LinkSimulation;

namespace HammingStream.Tests;

public class StrayByteTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Text_that_ends_like_a_header_is_passed_on_whole_even_after_a_failure(bool hasFailed)
    {
        var strays = new ArrayBufferWriter<byte>();
        var connection = new Connection(new LinkSettings(new HammingLinkOptions()), id: 1) { StrayBytes = strays };
        if (hasFailed)
        {
            connection.Drop(Failure.Aborted);
        }

        byte[] text = [.. "panic"u8, PacketHeader.Sync];
        connection.Receive(text, now: 0);
        Assert.InRange(connection.Deadline, double.NegativeInfinity, 1);
        connection.Advance(now: 1);

        Assert.Equal(text, strays.WrittenSpan.ToArray());
        Assert.Equal(text.Length, connection.GetStatistics().StrayBytes);
    }

    [Fact]
    public void An_echo_is_neither_stray_nor_damaged()
    {
        var link = new SimulatedLink(LineModel.Clean.AsHalfDuplex());
        link.A.MessagesToSend = link.B.MessagesToSend = 20;
        Assert.True(link.Deliver(seconds: 20));

        HammingLinkStatistics statistics = link.A.Connection.GetStatistics();
        Assert.Equal((0, 0), (statistics.StrayBytes, statistics.DamagedPackets));
    }
}
