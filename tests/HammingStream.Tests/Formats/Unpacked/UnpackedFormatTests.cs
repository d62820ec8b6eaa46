using CsCheck;

namespace HammingStream.Tests;

[Trait("DiffersBy", "Kernel")]
public class UnpackedFormatTests
{
    private static readonly HammingOptions Extended = HammingOptions.Unpacked with { Layout = HammingByteLayout.Extended };
    private static readonly byte[] Data = Sample.Bytes(1000);

    [Fact]
    public void The_worked_examples_hold()
    {
        Assert.Equal([0x6C, 0x5A], Wire.Encode([0xCA], HammingOptions.Unpacked));
        Assert.Equal([0x3C, 0x5A], Wire.Encode([0xCA], HammingOptions.Unpacked with { Code = HammingCode.Positional }));
        Assert.Equal(Wire.Encode(Data, HammingOptions.Unpacked).Select(word => (byte)(word | (byte.PopCount(word) << 7))), Wire.Encode(Data, Extended));
    }

    [Fact]
    public void Any_order_and_inversion_of_bits_matches_a_search_for_the_nearest_codeword() =>
        Gen.Select(Gen.Shuffle(Enumerable.Range(0, 8).ToArray()), Gen.Byte, Gen.Bool, Gen.Bool, Gen.Int[0, 700]).ForAll(200, setup =>
        {
            (int[] order, byte inverted, bool extended, bool lowFirst, int length) = setup;
            byte[] plain = Wire.Encode([.. Enumerable.Range(0, 8).Select(pair => (byte)((pair * 0x22) + 1))], extended ? Extended : HammingOptions.Unpacked);
            byte[] table = [.. plain.Select(word => (byte)(inverted ^ order.Select((from, to) => ((word >> from) & 1) << to).Sum()))];
            HammingOptions options = Extended with { Layout = HammingByteLayout.FromTable(table, lowFirst), OnDamage = HammingDamageHandling.Skip };
            byte[] data = Data[..length], wire = Wire.Encode(data, options);
            Assert.Equal(data.SelectMany(value => lowFirst ? [table[value & 15], table[value >> 4]] : new[] { table[value >> 4], table[value & 15] }), wire);

            // A flip in a bit that carries nothing is neither corrected nor counted.
            long[] flips = [.. Sample.Flips(wire.Length, 0.01, length).DistinctBy(bit => bit / 8)];
            long[] corrected = [.. flips.Where(bit => extended || order[7 - (bit % 8)] != 7)];
            Outcome outcome = Wire.Decode(wire.Flipped(flips), options, piece: length % 3 * 77);
            outcome.AssertWhole(data);
            Assert.Equal(corrected.Select(bit => (bit, bit / 16)), outcome.Corrections.Select(each => (each.EncodedBitOffset, each.DecodedByteOffset)));

            using var unwatched = new HammingDecodingStream(new MemoryStream(wire.Flipped(flips)), options);
            Assert.Equal(data, unwatched.ReadToEnd());
            Assert.Equal(corrected.Length, unwatched.CorrectedBits);
        });

    [LinuxTheory]
    [InlineData(true)]
    [InlineData(false)]
    public void No_length_strays_onto_a_guard_page(bool end)
    {
        using GuardedMemory plain = new(), encoded = new();
        foreach (int length in Enumerable.Range(0, 300).Concat(Enumerable.Range(1020, 70)).Append(20_000))
        {
            byte[] data = Sample.Bytes(length);
            Span<byte> source = plain.Against(end, data), wire = encoded.Against(end, 2 * length);
            Assert.Equal(length, HammingByteLayout.Teletext.Kernel.Encode(source, wire));
            foreach (ref byte value in wire)
            {
                value ^= 0x10;
            }

            source.Clear();
            Assert.Equal(length, HammingByteLayout.Teletext.Kernel.Decode(wire, source, Code.ByteCode.Damaged, out long corrections));
            Assert.Equal(2 * length, corrections);
            Wire.AssertSame(data, source);
        }
    }

    [Fact]
    public void A_correction_names_its_bit()
    {
        Assert.Equal("P4 P1 P2 P3 D1 D2 D3 D4", Roles(HammingByteLayout.Extended));
        Assert.Equal("P1 P2 D1 P3 D2 D3 D4 P4", Roles(HammingByteLayout.Liquid84));
        Assert.Equal([new(4, 0, HammingBit.D1, 3)], Wire.Decode([0x64, 0x5A], HammingOptions.Unpacked).Corrections);

        static string Roles(HammingByteLayout layout) =>
            string.Join(' ', Enumerable.Range(0, 8).Select(bit => Wire.Decode(new byte[2].Flipped(bit), Extended with { Layout = layout }).Corrections.Single().Bit));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Two_flips_in_a_byte_are_damage_of_length_one_in_every_mode(int piece)
    {
        byte[] wire = Wire.Encode(Data, Extended).Flipped((16 * 300) + 1, (16 * 300) + 2, (16 * 700) + 8, (16 * 700) + 9);
        Outcome[] outcomes = [.. Enum.GetValues<HammingDamageHandling>().Select(mode => Wire.Decode(wire, Extended with { OnDamage = mode }, piece))];
        Assert.Equal(Data[..300], outcomes[0].Data);
        Assert.Contains("Byte 600 has two flipped bits", outcomes[0].Error.Message);
        Assert.Equal([new(300, 1)], outcomes[0].Damage);
        Assert.Equal(Data.Without(700, 1).Without(300, 1), outcomes[1].Data);

        // Only parity bits were hit, so the guesses are right.
        Assert.Equal(Data, outcomes[2].Data);
        Assert.All(outcomes[1..], outcome => Assert.Equal([new(300, 1), new(700, 1)], outcome.Damage));
    }

    [Fact]
    public void An_odd_length_is_truncation()
    {
        Outcome outcome = Wire.Decode(Wire.Encode(Data, Extended)[..^1], Extended);
        Assert.Equal(Data[..^1], outcome.Data);
        Assert.Contains("truncated: it ends after 1999 bytes", outcome.Error.Message);
    }

    [Fact]
    public void A_write_goes_out_whole_with_no_end_marker()
    {
        var inner = new ProbeStream();
        using (var duplex = new HammingDuplexStream(inner, HammingOptions.Unpacked))
        {
            duplex.WriteByte(0xCA);
            Assert.Equal([[0x6C, 0x5A]], inner.Writes);
            Assert.Equal(-1, duplex.ReadByte());
        }

        Assert.Single(inner.Writes);
    }

    [Fact]
    public void Files_can_be_appended_to_and_read_at_any_offset()
    {
        using var folder = new Folder();
        foreach (byte[] part in Data.Chunk(333))
        {
            using var encoder = new HammingEncodingStream(File.Open(folder.PathOf("f"), FileMode.Append), Extended);
            encoder.Write(part);
        }

        using var decoder = new HammingDecodingStream(new MemoryStream(folder["f"].Flipped(1600, 1601)), Extended);
        Assert.Equal(1000, decoder.Length);
        Assert.Throws<InvalidDataException>(decoder.ReadToEnd);
        Assert.Equal(100, decoder.Position);
        Assert.Equal(101, decoder.Seek(1, SeekOrigin.Current));
        Assert.Equal(Data[101..], decoder.ReadToEnd());
    }

    [Theory]
    [InlineData("007162", "16 entries")]
    [InlineData("000102030405060708090A0B0C0D0E0F", "entries 0 and 1 (00 and 01) differ in 1")]
    [InlineData("007162135425364738495A2B6C1D7F0E", "entry 14 is 7F")]
    [InlineData("00F1629354A536C738C95AAB6C9D0EFF", "distance of 4")]
    [InlineData("000B161D2C273A3158534E45747F6269", "no bit carries d3 alone")]
    public void A_table_that_is_no_such_code_is_refused_with_the_reason(string table, string reason) =>
        Assert.Contains(reason, Assert.Throws<ArgumentException>("codewords", () => HammingByteLayout.FromTable(Convert.FromHexString(table))).Message);

    [Fact]
    public void A_layout_is_refused_with_another_format_or_another_code()
    {
        HammingOptions[] misfits = [Extended with { Format = HammingFormat.Packed }, Extended with { Format = HammingFormat.Framed }, Extended with { Code = HammingCode.Matlab }];
        Assert.All(misfits, misfit => Assert.Throws<ArgumentException>("options", () => new HammingDecodingStream(Stream.Null, misfit)));
        Assert.All(misfits, misfit => Assert.Throws<ArgumentException>("options", () => new HammingDuplexStream(Stream.Null, misfit)));
        Assert.Equal(HammingByteLayout.Liquid84, HammingByteLayout.FromTable(Peers.TableOf("liquid-h84")));
    }
}
