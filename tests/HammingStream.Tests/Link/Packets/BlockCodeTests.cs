using HammingStream.Code;
using HammingStream.Link.Packets;

namespace HammingStream.Tests;

[Trait("DiffersBy", "Kernel")]
public class BlockCodeTests
{
    // The least and the most, and each side of a full block of each code and of the length that is interleaved four deep.
    private static readonly int[] BodyLengths = [5, 8, 9, 11, 12, 26, 27, 57, 58, 120, 121, 159, 160, 247, 248, 511];

    public static TheoryData<HammingLinkCode> Codes => [.. Ladder.Codes.Skip(1)];

    [Theory]
    [MemberData(nameof(Codes))]
    public void A_flip_in_any_byte_is_corrected_and_counted(HammingLinkCode code)
    {
        foreach (int length in BodyLengths)
        {
            byte[] coded = Encode(code, Sample.Bytes(length));
            for (int position = 0; position < coded.Length; position++)
            {
                byte[] damaged = coded.Flipped((8 * position) + (position % 8));
                Assert.Equal(new Corrections(Bits: 1, Bytes: 1), BlockCode.Correct(code, damaged, length));
                Assert.True(damaged.AsSpan(0, length).SequenceEqual(coded.AsSpan(0, length)));
            }
        }
    }

    [Theory]
    [MemberData(nameof(Codes))]
    public void A_long_body_survives_a_burst_of_four_bytes_anywhere(HammingLinkCode code)
    {
        const int length = 161;
        byte[] coded = Encode(code, Sample.Bytes(length));
        for (int start = 0; start + 4 <= coded.Length; start++)
        {
            byte[] damaged = coded.Flipped(Enumerable.Range(8 * start, 32).Select(bit => (long)bit));
            Assert.Equal(new Corrections(Bits: 32, Bytes: 4), BlockCode.Correct(code, damaged, length));
            Assert.Equal(coded[..length], damaged[..length]);
        }
    }

    [Fact]
    public void The_strongest_code_is_the_default_one()
    {
        for (int nibble = 0; nibble < 16; nibble++)
        {
            byte[] dataBits = [.. Enumerable.Range(0, 4).Select(index => (byte)((nibble >> (3 - index)) & 1))];
            byte[] coded = Encode(HammingLinkCode.Hamming7, dataBits);
            int parityBits = (coded[6] << 2) | (coded[5] << 1) | coded[4];
            Assert.Equal(CodeTables.Default.Matrix.Codewords[nibble], (parityBits << 4) | nibble);
        }
    }

    [Theory]
    [MemberData(nameof(Codes))]
    public void The_longest_body_fits_its_limit_and_one_more_byte_does_not(HammingLinkCode code)
    {
        for (int limit = Hello.MinPacketLimit; limit <= PacketHeader.MaxCodedLength; limit++)
        {
            int length = Ladder.LongestBody(code, limit);
            Assert.InRange(Ladder.CodedLength(code, length), 1, limit);
            Assert.True(length == PacketHeader.MaxBodyLength || Ladder.CodedLength(code, length + 1) > limit);
        }
    }

    private static byte[] Encode(HammingLinkCode code, byte[] body)
    {
        byte[] coded = [.. body, .. new byte[Ladder.CodedLength(code, body.Length) - body.Length]];
        BlockCode.Encode(code, coded, body.Length);
        return coded;
    }
}
