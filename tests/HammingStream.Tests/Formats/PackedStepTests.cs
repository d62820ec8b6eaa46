using System.Buffers;
using System.Text;

namespace HammingStream.Tests;

[Trait("DiffersBy", "Kernel")]
public class PackedStepTests
{
    private const int Length = 600;

    // Two windows of 16 data bytes.
    private const int LongestUnnoticed = 32;

    private static readonly int[] Pieces = [0, 1, 5, 28, 33];

    private static readonly HammingCode[] Codes =
    [
        HammingCode.Default,
        HammingCode.Positional,
        HammingCode.Matlab,
        HammingCode.FromGeneratorMatrix([0b1000110, 0b0100101, 0b0010011, 0b0001111]),
    ];

    private static readonly byte[] Text = Encoding.ASCII.GetBytes(string.Concat(
        Enumerable.Range(0, 20).Select(line => $"Line {line}: the quick brown fox jumps over the lazy dog.\n")))[..Length];

    public static TheoryData<int> EveryCode => [.. Enumerable.Range(0, Codes.Length)];

    [Theory]
    [MemberData(nameof(EveryCode))]
    public void A_slip_throws_soon_and_alike_in_every_form(int code)
    {
        foreach (byte[] data in new[] { Text, Sample.Bytes(Length) })
        {
            byte[] wire = Wire.Encode(data, OptionsFor(code));
            for (int place = 0; place < 500; place += 13)
            {
                int count = 1 + (place % 6);
                AssertLosesStep(data, wire.Without(place, count), code, slipAt: place * 4 / 7);
                AssertLosesStep(data, wire.Inserting(place, Sample.Bytes(count)), code, slipAt: (place + count) * 4 / 7);
            }
        }
    }

    [Fact]
    public void A_slip_is_found_among_flips_and_far_into_a_long_input()
    {
        byte[] data = Sample.Bytes(300_000);
        byte[] wire = Wire.Encode(data, HammingOptions.Packed);
        wire = wire.Flipped(Sample.Flips(wire.Length, 1e-3).DistinctBy(bit => bit / 7));
        Outcome outcome = Wire.Decode(wire.Without(490_000, 1), HammingOptions.Packed);
        Assert.InRange(outcome.Data.Length, 280_000, 280_100);
        Wire.AssertSame(data[..280_000], outcome.Data.AsSpan(..280_000));
        Assert.Equal(HammingDamageKind.LostStep, Assert.Single(HammingDamage.FromException(outcome.Error)).Kind);
    }

    [Fact]
    public void A_slip_that_another_undoes_is_found()
    {
        byte[] data = Sample.Bytes(100_000);
        byte[] wire = Wire.Encode(data, HammingOptions.Packed).Without(7000, 1).Inserting(7060, [0]);
        AssertLosesStep(data, wire, code: 0, slipAt: 4000);
    }

    [Fact]
    public void Joined_data_throws_even_if_the_second_part_fills_no_window()
    {
        for (int first = 1; first < 40; first += first % 4 == 3 ? 2 : 1)
        {
            for (int second = 12; second < 16; second++)
            {
                byte[] data = Sample.Bytes(first + second, seed: first);
                byte[] wire = [.. Wire.Encode(data[..first], null), .. Wire.Encode(data[first..], null)];
                AssertLosesStep(data, wire, code: 0, slipAt: first);
            }
        }
    }

    [Fact]
    public void A_seek_back_reads_the_good_data_and_a_seek_past_the_slip_throws()
    {
        byte[] data = Sample.Bytes(Length);
        using var decoder = new HammingDecodingStream(new MemoryStream(Wire.Encode(data, null).Without(350, 1)));
        Assert.Throws<InvalidDataException>(decoder.ReadToEnd);
        Assert.Throws<InvalidDataException>(() => decoder.ReadByte());

        decoder.Position = 3;
        byte[] start = new byte[190];
        decoder.ReadExactly(start);
        Assert.Equal(data[3..193], start);

        decoder.Position = 401;
        Assert.Throws<InvalidDataException>(() => decoder.ReadExactly(new byte[LongestUnnoticed]));
    }

    [Theory]
    [MemberData(nameof(EveryCode))]
    public void A_flip_in_every_codeword_is_no_slip(int code)
    {
        // Under a cyclic code, digits with the first bit of every word flipped are often clean one bit later.
        byte[] digits = [.. Sample.Bytes(20_000).Select(value => (byte)('0' + (value % 10)))];
        byte[][] constants = [.. Enumerable.Range(0, 256).Select(value => Enumerable.Repeat((byte)value, 41).ToArray())];
        var random = new Random(code);
        Func<int, int>[] places =
        [
            .. Enumerable.Range(0, 7).Select(place => (Func<int, int>)(_ => place)),
            word => word % 7,
            word => word % 8 % 7,
            _ => random.Next(7),
        ];
        foreach (byte[] data in constants.Concat([Text, digits, Sample.Bytes(Length)]))
        {
            byte[] wire = HammingEncoder.Encode(data, OptionsFor(code));
            foreach (Func<int, int> place in places)
            {
                byte[] noisy = wire.Flipped(Enumerable.Range(0, 2 * data.Length).Select(word => (7L * word) + place(word)));
                using var decoder = new HammingDecodingStream(new MemoryStream(noisy), OptionsFor(code));
                byte[] decoded = new byte[data.Length + 1];
                Assert.Equal(data.Length, decoder.ReadAtLeast(decoded, decoded.Length, throwOnEndOfStream: false));
                Wire.AssertSame(data, decoded.AsSpan(..^1));
                Wire.AssertSame(data, HammingDecoder.Decode(noisy, OptionsFor(code)));
            }
        }
    }

    private static HammingOptions OptionsFor(int code) => HammingOptions.Packed with { Code = Codes[code] };

    private static void AssertLosesStep(byte[] data, byte[] wire, int code, int slipAt)
    {
        byte[] room = new byte[wire.Length];
        OperationStatus status = HammingDecoder.Decode(wire, room, OptionsFor(code), out int written, out long corrected);
        Assert.Equal(OperationStatus.InvalidData, status);

        // A cyclic code leaves about half of the words clean after a slip of one bit, and in text sometimes more.
        Assert.InRange(written, slipAt, slipAt + (Codes[code] == HammingCode.Matlab ? 2 : 1) * LongestUnnoticed);
        int good = Math.Max(0, slipAt - 5);
        Wire.AssertSame(data[..good], room.AsSpan(0, good));

        InvalidDataException error = Assert.Throws<InvalidDataException>(() => Codes[code].Decode(wire, new byte[wire.Length], out _));
        Assert.Equal(HammingDamageKind.LostStep, Assert.Single(HammingDamage.FromException(error)).Kind);
        foreach (int piece in Pieces)
        {
            Outcome outcome = Wire.Decode(wire, OptionsFor(code), piece);
            Assert.Equal((error.Message, corrected), (outcome.Error?.Message, outcome.Corrections.Count));
            Wire.AssertSame(room[..written], outcome.Data);
        }

        using var byBytes = new HammingDecodingStream(new MemoryStream(wire), OptionsFor(code));
        Wire.AssertSame(room[..written], [.. Enumerable.Range(0, written).Select(_ => (byte)byBytes.ReadByte())]);
        Assert.Equal(error.Message, Assert.Throws<InvalidDataException>(() => byBytes.ReadByte()).Message);
    }
}
