using CsCheck;

namespace HammingStream.Tests;

/// <summary>These run on the widest kernel there is; CI runs them again with each instruction set switched off.</summary>
[Trait("DiffersBy", "Kernel")]
public class PackedKernelTests
{
    private static readonly byte[] Rows = Reference.DefaultRows;

    [Fact]
    public void Every_length_matches_the_reference_at_odd_alignments_and_touches_nothing_else()
    {
        foreach (int length in Enumerable.Range(0, 600).Concat(Enumerable.Range(0, 64).Select(step => 4100 + (step * 13))))
        {
            int from = length % 5, to = length * 7 % 67;
            byte[] data = Sample.Bytes(length, length), encoded = Reference.Pack(Rows, data), canvas = Sample.Bytes(encoded.Length + 200), room = [.. canvas];
            Assert.Equal(encoded.Length, HammingCode.Default.Encode(((byte[])[.. new byte[from], .. data]).AsSpan(from), room.AsSpan(to)));
            Wire.AssertSame(canvas.Overwritten(to, encoded), room);

            byte[] noise = Sample.Bytes(from + encoded.Length, -length);
            (byte[] decoded, long corrections) = Reference.Unpack(Rows, noise[from..]);
            room = [.. canvas];
            Assert.Equal(length, HammingCode.Default.Decode(noise.AsSpan(from), room.AsSpan(to), out long corrected));
            Assert.Equal(corrections, corrected);
            Wire.AssertSame(canvas.Overwritten(to, decoded), room);
        }
    }

    // The AVX2 kernel changes loops at an error, and back some 4 KB of data later.
    [Theory]
    [InlineData(1e-6)]
    [InlineData(1e-5)]
    [InlineData(1e-4)]
    public void Flips_between_long_clean_stretches_are_each_corrected_and_reported(double rate)
    {
        byte[] data = Sample.Bytes(300_000);
        byte[] encoded = Wire.Encode(data, HammingOptions.Packed);
        List<long> flips = [.. Sample.Flips(encoded.Length, rate).DistinctBy(bit => bit / 7)];
        Assert.NotEmpty(flips);

        Outcome outcome = Wire.Decode(encoded.Flipped(flips), HammingOptions.Packed);
        outcome.AssertWhole(data);
        Assert.Equal(flips, outcome.Corrections.Select(correction => correction.EncodedBitOffset));
    }

    [Fact]
    public void A_lone_flip_is_corrected_at_every_bit_of_clean_input()
    {
        byte[] data = Sample.Bytes(600);
        byte[] encoded = Reference.Pack(Rows, data);
        byte[] decoded = new byte[data.Length];
        for (int bit = 0; bit < 8 * encoded.Length; bit++)
        {
            Array.Clear(decoded);
            HammingCode.Default.Decode(encoded.Flipped(bit), decoded, out long corrected);
            Wire.AssertSame(data, decoded);
            Assert.Equal(1, corrected);
        }
    }

    [Fact]
    public void A_flip_in_every_codeword_overflows_no_counter()
    {
        byte[] data = Sample.Bytes(20_000);
        IEnumerable<long> flips = Enumerable.Range(0, 2 * data.Length).Select(word => (7L * word) + (word % 7));
        byte[] decoded = new byte[data.Length];
        HammingCode.Default.Decode(Reference.Pack(Rows, data).Flipped(flips), decoded, out long corrected);
        Wire.AssertSame(data, decoded);
        Assert.Equal(2 * data.Length, corrected);
    }

    [LinuxTheory]
    [InlineData(true)]
    [InlineData(false)]
    public void No_length_strays_onto_a_guard_page(bool end)
    {
        using GuardedMemory plain = new(), packed = new();
        foreach (int length in Enumerable.Range(0, 1200).Concat(Enumerable.Range(4090, 300)))
        {
            byte[] data = Sample.Bytes(length);
            Span<byte> source = plain.Against(end, data), encoded = packed.Against(end, (int)HammingCode.GetEncodedLength(length));
            HammingCode.Default.Encode(source, encoded);
            source.Clear();
            HammingCode.Default.Decode(encoded, source, out _);
            Wire.AssertSame(data, source);
        }
    }

    [Fact]
    public void Any_order_of_columns_matches_the_reference() => Gen.Shuffle(Enumerable.Range(0, 7).ToArray()).ForAll(60, order =>
    {
        byte[] rows = [.. Rows.Select(row => (byte)order.Select((from, to) => ((row >> from) & 1) << to).Sum())], data = Sample.Bytes(1001), noise = Sample.Bytes(700);
        HammingOptions options = new() { Code = HammingCode.FromGeneratorMatrix(rows) };
        Wire.AssertSame(Reference.Pack(rows, data), Wire.Encode(data, options));
        Wire.Decode(noise, options).AssertWhole(Reference.Unpack(rows, noise).Data);
    });

    [Fact]
    public void A_span_large_enough_to_bypass_the_cache_matches_small_ones()
    {
        byte[] data = Sample.Bytes((17 << 20) + 3), encoded = new byte[HammingCode.GetEncodedLength(data.Length)], decoded = new byte[data.Length];
        HammingCode.Default.Encode(data, encoded);
        Wire.AssertSame(Wire.Encode(data, HammingOptions.Packed), encoded);
        HammingCode.Default.Decode(encoded.Flipped(5, 100_000_000), decoded, out long corrected);
        Wire.AssertSame(data, decoded);
        Assert.Equal(2, corrected);
    }
}
