namespace HammingStream.Tests;

/// <summary>A blank can cover a join. The offsets after it then count from the wrong stream's start.</summary>
public class HiddenJoinTests
{
    [Theory]
    [InlineData(300, 0)]
    [InlineData(1, 0)]
    [InlineData(300, 512)]
    public void A_seek_past_a_blanked_join_of_flushed_streams_is_refused(int firstLength, int blankStart)
    {
        for (int seed = 0; seed < 100; seed++)
        {
            var random = new Random(seed);
            byte[] log =
                [.. Flushed(Sample.Bytes(firstLength), random), .. Flushed(Sample.Bytes(10_000, seed), random)];
            AssertOffsetIsUncertain(log.Overwritten(blankStart, new byte[4096]), position: 5000);
        }
    }

    [Fact]
    public void So_is_one_past_a_tiny_stream_and_the_first_frames_of_a_regular_one()
    {
        byte[] log =
            [.. Wire.Encode([1], HammingOptions.Framed), .. Wire.Encode(Sample.Bytes(10_000), Wire.Frames(500))];
        AssertOffsetIsUncertain(log.Overwritten(0, new byte[4096]), position: 5000);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1000)]
    public void A_blank_that_frames_of_one_size_fill_exactly_hides_no_join(int blankStart)
    {
        byte[] data = Sample.Bytes(10_000);
        byte[] wire = Wire.Encode(data, Wire.Frames(50)).Overwritten(blankStart, new byte[10_000]);
        using var decoder = new HammingDecodingStream(new MemoryStream(wire), HammingOptions.Archive);
        decoder.Position = 5000;
        Assert.Equal(data[5000..], decoder.ReadToEnd());
    }

    private static void AssertOffsetIsUncertain(byte[] wire, int position)
    {
        using var decoder = new HammingDecodingStream(new MemoryStream(wire), HammingOptions.Archive);
        decoder.Position = position;
        Exception error = Assert.Throws<InvalidDataException>(() => decoder.ReadByte());
        Assert.Equal(HammingDamageKind.UncertainOffset, HammingDamage.FromException(error)[0].Kind);
    }

    private static byte[] Flushed(ReadOnlySpan<byte> data, Random random)
    {
        var wire = new MemoryStream();
        using (var encoder = new HammingEncodingStream(wire, HammingOptions.Framed))
        {
            while (!data.IsEmpty)
            {
                int count = Math.Min(data.Length, random.Next(20, 201));
                encoder.Write(data[..count]);
                encoder.Flush();
                data = data[count..];
            }
        }

        return wire.ToArray();
    }
}
