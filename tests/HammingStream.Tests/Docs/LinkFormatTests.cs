using System.Text.RegularExpressions;
using HammingStream.Link.Packets;

namespace HammingStream.Tests;

/// <summary>The worked examples of the link's packets, which are frozen.</summary>
public partial class LinkFormatTests
{
    private const uint A = 0xA4A3A2A1;
    private const uint B = 0xB4B3B2B1;

    [Fact]
    public void The_library_writes_each_example_of_the_format_page()
    {
        var helloOfA = new Hello { Id = A, PacketLimit = 895, MessageLimit = 1 << 20 };
        var askingForCode7 = new Packet
        {
            Ack = new Ack(2, 3, 9, 247),
            WantedCode = HammingLinkCode.ReedSolomon,
            Report = NoiseReport.FromRates(errorRate: 1.0 / 32, slipRate: 1.0 / 1024),
        };
        byte[] line = new byte[PacketHeader.MaxPacketLength];
        byte[][] written =
        [
            Taken(helloOfA.Write(line)),
            Taken(new Hello { Id = B, Echo = A, PacketLimit = 128, MessageLimit = 128 }.Write(line)),
            Taken((helloOfA with { Echo = B, IsConnected = true }).Write(line)),
            Taken(new Packet { Ack = new Ack(0, 0, 0, 256), Number = 1 }.Write(line, HammingLinkCode.None, B, A)),
            Taken(new Packet { Ack = new Ack(1, 1, 0, 32_767), Number = 1, Data = "\u0003hi"u8 }.Write(line, HammingLinkCode.None, A, B)),
            Taken(new Packet { Ack = new Ack(1, 1, 3, 253), WantedCode = HammingLinkCode.Hamming15 }.Write(line, HammingLinkCode.None, B, A)),
            Taken(new Packet { Number = 2, Offset = 3, Data = "\u0006hello"u8 }.Write(line, HammingLinkCode.Hamming15, A, B)),
            Taken(new Packet { Number = 0x9C, Offset = 0x20005, Data = [0] }.Write(line, HammingLinkCode.None, A, B)),
            Taken(askingForCode7.Write(line, HammingLinkCode.None, B, A)),
            Taken(new Packet { Number = 3, Offset = 9, Data = "\u000Chello world"u8 }.Write(line, Coding.ReedSolomon(14, hasMarks: true), A, B)),
        ];

        Assert.Equal(Examples(), written);

        byte[] Taken(int length) => line[..length];
    }

    [Fact]
    public void The_example_of_code_7_survives_the_damage_that_the_page_describes()
    {
        byte[] arrived = [.. Examples()[^1].Where(value => value != 0x8B).Select(value => value == 0x9E ? (byte)0x9F : value), 0];
        PacketHeader.Read(arrived, mostFlips: 0, out PacketHeader header, out _);
        byte[] body = new byte[WordCode.MaxLength];
        Corrections found = new WordCode().Decode(header, arrived.AsSpan(PacketHeader.Length + PacketHeader.ExtensionLength), body, out int shift);
        Assert.Equal((new Corrections(Bits: 1, Bytes: 1, Slips: 1), -1), (found, shift));
        Assert.True(new PacketCrc(A, B, DataLap: 0, AckLap: 0).Matches(body.AsSpan(0, header.BodyLength)));
    }

    private static byte[][] Examples() =>
    [
        .. Example().Matches(Manual.Read("docs/internals/link-format.md"))
            .Select(match => Convert.FromHexString(string.Concat(match.Groups[1].Value.Where(char.IsAsciiHexDigit)))),
    ];

    [GeneratedRegex(@":\n(17 [0-9A-F \n]+?)\n[\n`]")]
    private static partial Regex Example();
}
