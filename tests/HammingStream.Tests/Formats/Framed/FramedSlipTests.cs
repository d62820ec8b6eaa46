using System.IO.Pipelines;

namespace HammingStream.Tests;

/// <summary>Bytes dropped from a frame, inserted into it, or cut from the ends of the input.</summary>
public class FramedSlipTests
{
    [Theory]
    [InlineData(1, 1, 0)]
    [InlineData(16, 3, 0)]
    [InlineData(16, 3, 1)]
    [InlineData(100, 1, 13)]
    [InlineData(100, 3, 0)]
    [Trait("Length", "Long")]
    public void Up_to_half_a_plane_may_be_dropped_or_inserted_anywhere(int frameLength, int frames, int piece)
    {
        byte[] data = Sample.Bytes(frameLength * frames), wire = Wire.Encode(data, Wire.Frames(Math.Max(16, frameLength)));
        for (int count = 1; count <= Reference.PlaneLength(frameLength) / 2; count++)
        {
            for (int place = 0; place + count <= wire.Length; place++)
            {
                AssertWhole(wire.Without(place, count));

                // Extra bytes that could as well lie before the header or after the trailer are tested as strays.
                byte[] longer = wire.Inserting(place, Sample.Bytes(count, place));
                if (!longer.AsSpan().StartsWith(wire) && !longer.AsSpan().EndsWith(wire))
                {
                    AssertWhole(longer);
                }
            }
        }

        void AssertWhole(byte[] damaged)
        {
            Wire.Decode(damaged, piece: piece).AssertWhole(data);
            Wire.AssertSame(wire, Wire.Repair(damaged));
        }
    }

    [Theory]
    [InlineData(65536)]
    [InlineData(1 << 20)]
    public void A_large_frame_survives_a_slip_of_half_a_plane(int length)
    {
        byte[] data = Sample.Bytes(length), wire = Wire.Encode(data, Wire.Frames(length));
        int most = Reference.PlaneLength(length) / 2;
        for (int place = 5; place + most < wire.Length; place += wire.Length / 11)
        {
            Wire.Decode(wire.Without(place, most), piece: place % 2 * 5000).AssertWhole(data);
            Wire.Decode(wire.Inserting(place, Sample.Bytes(most, seed: 2)), piece: place % 2 * 5000).AssertWhole(data);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(300)]
    public void Up_to_a_plane_may_be_cut_from_either_end(int length)
    {
        byte[] data = Sample.Bytes(length), wire = Wire.Encode(data, Wire.Frames(100));
        for (int cut = 1; cut <= Reference.PlaneLength(Math.Min(length, 100)); cut++)
        {
            Assert.All([Wire.Decode(wire[cut..], piece: cut % 3), Wire.Decode(wire[..^cut], piece: cut % 3)], outcome =>
            {
                outcome.AssertWhole(data);
                Assert.Equal((cut, 0, 0), (outcome.RestoredBytes, outcome.DiscardedBytes, outcome.Corrections.Count));
            });
        }
    }

    [Fact]
    public void Flips_on_both_sides_of_a_slip_are_reported_at_their_places_in_the_input()
    {
        byte[] data = Sample.Bytes(4000), wire = Wire.Encode(data, HammingOptions.Framed);
        long[] flips = [3, 8 * 100, (8 * 6000) + 5];
        Outcome shorter = Wire.Decode(wire.Without(3000, 7).Flipped(flips)), longer = Wire.Decode(wire.Inserting(3000, new byte[7]).Flipped(flips));
        Assert.All([shorter, longer], outcome => Assert.Equal(flips, outcome.Corrections.Select(each => each.EncodedBitOffset)));
        Assert.Equal((7, 0, 0, 7), (shorter.RestoredBytes, shorter.DiscardedBytes, longer.RestoredBytes, longer.DiscardedBytes));
    }

    [Fact]
    public async Task On_a_live_link_a_message_that_lost_bytes_is_delivered_when_its_trailer_arrives()
    {
        byte[] data = Sample.Bytes(200), frame = Reference.Frames(data, 200, 0)[0];
        for (int place = 0; place < frame.Length - 9 - 3; place++)
        {
            var pipe = new Pipe();
            await using var decoder = new HammingDecodingStream(pipe.Reader, HammingOptions.Framed);
            await pipe.Writer.WriteAsync(frame.Without(place, 3));
            Assert.Equal(data, await decoder.TakeAsync(200));
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(7)]
    public void Bytes_that_are_sent_twice_cost_nothing_unless_they_make_a_whole_frame(int piece)
    {
        byte[] data = Sample.Bytes(69), wire = Reference.Frames(data, 34, 18, 17).Join();
        for (int start = 10; start < 190; start++)
        {
            foreach (int count in Enumerable.Range(1, 12).Where(count => start + count < 199))
            {
                Wire.Decode(wire.Inserting(start + count, wire.AsSpan(start, count)), piece: piece).AssertWhole(data);
            }
        }

        Wire.Decode(wire.Inserting(190, wire.AsSpan(112..190)), piece: piece).AssertWhole(data);
        Wire.Decode(wire.Inserting(109, wire.AsSpan(109..185)), piece: piece).AssertWhole(data);
    }
}
