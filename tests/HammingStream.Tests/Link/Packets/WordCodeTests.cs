using HammingStream.Link.Packets;
using static HammingStream.Tests.PacketLine;

namespace HammingStream.Tests;

[Trait("DiffersBy", "Kernel")]
public class WordCodeTests
{
    private const int HeaderLength = PacketHeader.Length + PacketHeader.ExtensionLength;

    // The control byte, the number, the offset and the CRC.
    private const int Overhead = 8;

    private static readonly byte[] Next = Write([7]);

    // The least and the most of the body and of the parity, and each side of a full word and of the length's top bit.
    private static readonly (int BodyLength, int Parity)[] Edges =
        [(8, 2), (8, 126), (239, 16), (240, 16), (511, 30), (512, 30), (516, 126), (1012, 2)];

    public static IEnumerable<object[]> Shapes => Edges.Select(edge => new object[] { edge.BodyLength, edge.Parity });

    // The file has each edge with no marks and then with them. It was made from the format's page, and is never regenerated.
    [Fact]
    public void The_golden_packets_are_read_and_written()
    {
        byte[] golden = File.ReadAllBytes("Data/Link/code-7.bin");
        List<byte[]> data = [];
        List<byte> written = [];
        foreach ((int bodyLength, int parity) in Edges)
        {
            byte[] counting = [.. Enumerable.Range(0, bodyLength - Overhead).Select(index => (byte)(index % 251))];
            data.AddRange([counting, counting]);
            written.AddRange(Write(counting, Coding.ReedSolomon(parity, hasMarks: false)));
            written.AddRange(Write(counting, Coding.ReedSolomon(parity, hasMarks: true)));
        }

        Assert.Equal(data, Read(golden).Data);
        Assert.Equal(golden, written);
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public void Each_word_mends_half_as_many_bytes_as_it_has_parity_and_no_more(int bodyLength, int parity)
    {
        Coding coding = Coding.ReedSolomon(parity, hasMarks: false);
        byte[] data = Sample.Bytes(bodyLength - Overhead);
        byte[] packet = Write(data, coding);
        int mendable = coding.BlockCount(bodyLength) * parity / 2;
        foreach (int start in new[] { HeaderLength, (HeaderLength + packet.Length - mendable) / 2, packet.Length - mendable })
        {
            PacketLine line = Read(Inverted(packet, start, mendable));
            Assert.Equal([data], line.Data);
            Assert.Equal([(Verdict.Good, new Corrections(Bits: 8 * mendable, Bytes: mendable))], line.Measured);
        }

        Assert.Empty(Read(Inverted(packet, HeaderLength, mendable + 1)).Data);
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public void The_parity_is_that_of_an_independent_encoder(int bodyLength, int parity)
    {
        Coding coding = Coding.ReedSolomon(parity, hasMarks: false);
        byte[] packet = Write(Sample.Bytes(bodyLength - Overhead), coding);
        int[] bytes = [.. packet.Skip(HeaderLength).Select((value, index) => (value ^ (index * 157)) & 0xFF)];
        var encoder = new ZXing.Common.ReedSolomon.ReedSolomonEncoder(ZXing.Common.ReedSolomon.GenericGF.QR_CODE_FIELD_256);
        int words = coding.BlockCount(bodyLength);
        for (int word = 0; word < words; word++)
        {
            int[] written = [.. bytes.Where((_, index) => index % words == word)];
            int[] expected = [.. written[..^parity], .. new int[parity]];
            encoder.encode(expected, parity);
            Assert.Equal(expected, written);
        }
    }

    [Theory]
    [InlineData(-5)]
    [InlineData(-1)]
    [InlineData(1)]
    [InlineData(2)]
    public void With_marks_a_slip_anywhere_is_mended_and_the_next_packet_is_found(int slip)
    {
        foreach (byte[] data in new[] { Sample.Bytes(150), new byte[150], [.. Enumerable.Repeat(byte.MaxValue, 150)] })
        {
            byte[] packet = Write(data, Coding.ReedSolomon(wordParity: 32, hasMarks: true));
            for (int position = HeaderLength; position < packet.Length + Math.Min(slip, 0); position++)
            {
                byte[] slipped = slip < 0 ? packet.Without(position, -slip) : packet.Inserting(position, new byte[slip]);
                Assert.Equal([data, [7]], Read([.. slipped, .. Next], pieceLength: 1 + (position % 2 * 1000)).Data);
            }
        }
    }

    [Fact]
    public void Slips_and_wrong_bytes_are_counted_apart_and_leave_no_stray_byte()
    {
        byte[] packet = Write(Sample.Bytes(900), Coding.ReedSolomon(wordParity: 16, hasMarks: true));
        PacketLine line = Read([.. packet.Flipped(800, 801, 4000).Without(700, 2).Inserting(300, [0]), .. Next]).Pause();
        Assert.Equal([new Corrections(Bits: 3, Bytes: 2, Slips: 2), default], line.Measured.Select(each => each.Found));
        Assert.Empty(line.Stray);
    }

    [Theory]
    [InlineData(1012, 2, true)]
    [InlineData(1013, 2, false)]
    [InlineData(517, 126, false)]
    [InlineData(100, 0, false)]
    [InlineData(4, 2, false)]
    public void A_header_needs_some_parity_and_at_most_four_words(int bodyLength, int parity, bool isValid)
    {
        byte[] bytes = new byte[HeaderLength];
        new PacketHeader(Coding.ReedSolomon(parity, hasMarks: true), bodyLength).Write(bytes);
        Assert.Equal(isValid, PacketHeader.Read(bytes, mostFlips: 0, out _, out _) == System.Buffers.OperationStatus.Done);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(100_000)]
    public void A_line_of_nothing_but_headers_costs_a_few_decodings_of_each_byte(int pieceLength)
    {
        const int packets = 50;
        byte[] packet = Write(Sample.Bytes(508), Coding.ReedSolomon(wordParity: 126, hasMarks: true));
        byte[] headers = [.. Enumerable.Range(0, packets * packet.Length).Select(index => packet[index % HeaderLength])];
        PacketLine line = Read([.. headers, .. new byte[2 * packet.Length], .. packet], pieceLength);
        Assert.InRange(line.BodiesChecked, packets, 5 * packets);
        Assert.Single(line.Data);
    }

    private static byte[] Inverted(byte[] packet, int start, int count) =>
        packet.Flipped(Enumerable.Range(8 * start, 8 * count).Select(bit => (long)bit));
}
