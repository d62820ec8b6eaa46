using HammingStream.Formats.Framing;

namespace HammingStream.Tests;

/// <summary>Version 3 ties a frame to the whole CRC of the one before, where version 1 kept 16 bits of it.</summary>
public class FramedVersionTests
{
    private const int FrameSize = 16;
    private const int Frames = 6;

    private static readonly byte[] Data = Sample.Bytes(Frames * FrameSize);
    private static readonly int[] Lengths = [.. Enumerable.Repeat(FrameSize, Frames)];

    [Fact]
    public void The_example_on_the_format_page_is_what_the_encoder_writes()
    {
        var wire = new MemoryStream();
        using (var encoder = new HammingEncodingStream(wire, HammingOptions.Framed))
        {
            encoder.WriteByte(0xCA);
            encoder.Flush();
            encoder.WriteByte(0xFE);
        }

        const string First = "48414CB26E1A1DD7E5"
            + "98333177608203325310A210312461090032451113303161613323321610B820320011"
            + "A8414C526E1AFDD7E5";
        const string Second = "48414AB26E1C1DD7E3"
            + "6D725244766CB035322324434CC8E06221434709B4232216104107DC7B6267707427A4AE3265177062D8B82250237229CC"
            + "A8414A526E1CFDD7E3";
        Assert.Equal(First + Second, Convert.ToHexString(wire.ToArray()));
    }

    [Fact]
    public void Two_versions_whose_CRCs_share_16_bits_do_not_fall_into_step()
    {
        (byte[] older, byte[] newer) = VersionsWhoseSecondCrcsEndAlike();
        for (int frame = 2; frame < Frames; frame++)
        {
            int cut = Reference.FrameStart(frame, FrameSize);
            byte[] resumed = [.. older[..cut], .. newer[cut..]];
            Assert.Equal(HammingDamageKind.Discontinuity, Assert.Single(Wire.Decode(resumed).Damage).Kind);
            Assert.Throws<InvalidDataException>(() => HammingDecoder.Decode(resumed, HammingOptions.Framed));
            Assert.Throws<InvalidDataException>(() => HammingRepair.Merge([new MemoryStream(resumed)], Stream.Null));
        }

        AssertCatalogKeepsApart(older, newer);
    }

    [Fact]
    public void A_catalog_keeps_the_old_and_the_new_encoding_of_the_same_data_apart() =>
        AssertCatalogKeepsApart(Reference.FramesIn(version: 1, Data, Lengths).Join(), Reference.Frames(Data, Lengths).Join());

    [Fact]
    public void A_streams_later_frames_do_not_change_their_version()
    {
        ulong crc = 0;
        byte[] wire =
        [
            .. Reference.Frame([1], first: true, last: false, offset: 0, ref crc),
            .. Reference.Frame([2], first: false, last: false, offset: 1, ref crc, version: 3),
            .. Reference.Frame([3], first: false, last: true, offset: 2, ref crc, version: 1),
        ];
        Assert.Equal(HammingDamageKind.Discontinuity, Assert.Single(Wire.Decode(wire).Damage).Kind);
        Assert.Throws<InvalidDataException>(() => HammingDecoder.Decode(wire, HammingOptions.Framed));
    }

    [Fact]
    public void A_first_frame_is_never_of_version_3()
    {
        ulong crc = 0;
        Outcome outcome = Wire.Decode(Reference.Frame([1], first: true, last: true, offset: 0, ref crc, version: 3));
        Assert.Empty(outcome.Data);
        Assert.NotNull(outcome.Error);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(null)]
    public void A_ruined_frame_is_reported_with_its_data_length_in_either_version(int? version)
    {
        for (int index = 0; index < Frames; index++)
        {
            byte[][] frames = Reference.FramesIn(version, Data, Lengths);
            frames[index] = frames[index].Overwritten(9, Sample.Bytes(frames[index].Length - 18));
            Assert.Equal([new(index * FrameSize, FrameSize)], Wire.Decode(frames.Join()).Damage);
        }
    }

    [Fact]
    public void The_largest_later_frame_is_written_and_read()
    {
        HammingOptions options = Wire.Frames(HammingOptions.MaxFrameSize);
        byte[] data = Sample.Bytes(2 * HammingOptions.MaxFrameSize);
        byte[] wire = Wire.Encode(data, options);
        Assert.Equal(Reference.FrameStart(2, HammingOptions.MaxFrameSize), wire.Length);
        Assert.Equal(wire.Length, HammingEncoder.GetEncodedLength(data.Length, options));
        Wire.Decode(wire.Without(wire.Length - 1000, 10)).AssertWhole(data);
    }

    private static void AssertCatalogKeepsApart(byte[] one, byte[] other)
    {
        HammingCatalog catalog = HammingCatalog.Read([new MemoryStream(one), new MemoryStream(other)]);
        Assert.Equal([one, other], catalog.Streams.Select(stream =>
        {
            var merged = new MemoryStream();
            catalog.Merge(stream, merged);
            return merged.ToArray();
        }));
    }

    /// <summary>They differ only in their second frames. A few hundred tries find such a pair.</summary>
    private static (byte[] Older, byte[] Newer) VersionsWhoseSecondCrcsEndAlike()
    {
        var seen = new Dictionary<ushort, byte[]>();
        for (int seed = 0; ; seed++)
        {
            byte[] wire = Wire.Encode(Data.Overwritten(FrameSize, Sample.Bytes(FrameSize, seed)), Wire.Frames(FrameSize));
            byte[] second = wire[Reference.FrameStart(1, FrameSize)..Reference.FrameStart(2, FrameSize)];
            var body = new FrameBody(new byte[FrameBody.BlockLength(FrameLayout.PlaneLengthOf(second.Length))]);
            Formats.Framing.Reading.FrameReader.Correct(second, body, columns: default, out _);
            if (!seen.TryAdd((ushort)body.Crc, wire))
            {
                return (seen[(ushort)body.Crc], wire);
            }
        }
    }
}
