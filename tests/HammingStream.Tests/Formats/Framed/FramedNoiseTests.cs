namespace HammingStream.Tests;

[Trait("DiffersBy", "Kernel")]
public class FramedNoiseTests
{
    private static readonly byte[] Data = Sample.Bytes(50);
    private static readonly byte[] Encoded = Reference.Frames(Data, 30, 3, 17, 0).Join();

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Any_single_flip_is_harmless_and_reported_at_its_place(int piece)
    {
        for (long bit = 0; bit < 8 * Encoded.Length; bit++)
        {
            Outcome outcome = Wire.Decode(Encoded.Flipped(bit), piece: piece);
            outcome.AssertWhole(Data);
            Assert.Equal(bit, Assert.Single(outcome.Corrections).EncodedBitOffset);
        }
    }

    [Fact]
    public void A_correction_names_its_byte_and_its_bit()
    {
        byte[] wire = Wire.Encode(Sample.Bytes(200), Wire.Frames(100));
        for (int nibble = 0; nibble < 200; nibble++)
        {
            long bit = (8 * Reference.FrameLength(100)) + Reference.WireBit(100 + Reference.LaterExtra, 28 + nibble, nibble % 7);
            HammingCode.Default.DecodeCodeword((byte)(0x40 >> (nibble % 7)), out int syndrome);
            Assert.Equal([new(bit, 100 + (nibble / 2), (HammingBit)(nibble % 7), syndrome)], Wire.Decode(wire.Flipped(bit)).Corrections);
        }
    }

    [Fact]
    public void Any_one_wire_byte_may_take_any_value()
    {
        for (int index = 0; index < Encoded.Length; index++)
        {
            for (int value = 0; value < 256; value++)
            {
                Wire.Decode(Encoded.Overwritten(index, [(byte)value]), piece: value % 2 * 40).AssertWhole(Data);
            }
        }
    }

    [Theory]
    [InlineData(32768)]
    [InlineData(65537)]
    [InlineData(98304)]
    [InlineData(131073)]
    [Trait("Length", "Long")]
    public void Any_run_of_4096_bytes_may_be_zeroed_inverted_or_randomised(int length)
    {
        byte[] data = Sample.Bytes(length), wire = Wire.Encode(data, HammingOptions.Framed);
        IEnumerable<int> edges = Enumerable.Range(0, wire.Length - 8).Where(index => wire[index] == 0x48 && wire[index + 3] == 0xB2 && wire[index + 6] == 0x1D).Append(wire.Length);
        int[] offsets = [-4105, -4100, -4096, -4095, -4090, -2000, -10, -5, 0, 1, 4, 9];
        foreach (int start in edges.SelectMany(edge => offsets.Select(offset => edge + offset)).Concat(Enumerable.Range(0, 20).Select(step => step * (wire.Length / 20))))
        {
            int place = Math.Clamp(start, 0, wire.Length - 4096);
            foreach (byte[] run in new[] { new byte[4096], Array.ConvertAll(wire[place..(place + 4096)], value => (byte)~value), Sample.Bytes(4096, start) })
            {
                Wire.Decode(wire.Overwritten(place, run), piece: start % 2 == 0 ? 0 : 3000).AssertWhole(data);
            }
        }
    }

    [Theory]
    [InlineData(16)]
    [InlineData(64)]
    [InlineData(256)]
    public void A_burst_as_long_as_the_shortest_plane_is_survived_everywhere(int frameSize)
    {
        byte[] data = Sample.Bytes((2 * frameSize) + 1), wire = Wire.Encode(data, Wire.Frames(frameSize));
        int limit = Reference.PlaneLength(frameSize / 2);
        for (int start = 0; start + limit <= wire.Length; start++)
        {
            Wire.Decode(wire.Overwritten(start, Array.ConvertAll(wire[start..(start + limit)], value => (byte)~value))).AssertWhole(data);
            Wire.Decode(wire.Overwritten(start, Sample.Bytes(limit, start)), piece: 7).AssertWhole(data);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void A_frame_that_loses_both_delimiters_is_found_by_its_neighbours(int victim)
    {
        byte[][] frames = Reference.Frames(Data, 20, 20, 10);
        frames[victim] = [.. new byte[9], .. frames[victim][9..^9], .. new byte[9]];
        Wire.Decode(frames.Join()).AssertWhole(Data);
    }

    [Theory]
    [InlineData(0.01)]
    [InlineData(0.02)]
    [InlineData(0.05)]
    public void Noise_in_the_framing_loses_far_fewer_frames_than_the_same_noise_in_the_data(double rate)
    {
        byte[] data = Sample.Bytes(16 * 30_000), wire = Wire.Encode(data, Wire.Frames(16));
        int frame = Reference.LaterFrameLength(16);
        int shift = frame - Reference.FrameLength(16);
        ILookup<bool, long> flips = Sample.Flips(wire.Length, rate).ToLookup(bit => ((bit / 8) + shift + 9) % frame < 18);
        Assert.InRange(Lost(flips[true]), 0, Lost(flips[false]) / 2);

        int Lost(IEnumerable<long> bits) => (data.Length - Wire.Decode(wire.Flipped(bits), Wire.Skip).Data.Length) / 16;
    }
}
