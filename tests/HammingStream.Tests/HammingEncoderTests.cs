namespace HammingStream.Tests;

[Trait("DiffersBy", "Kernel")]
public class HammingEncoderTests
{
    public static TheoryData<HammingOptions> EveryKindOfOptions =>
    [
        HammingOptions.Packed,
        HammingOptions.Packed with { Code = HammingCode.Matlab },
        HammingOptions.Unpacked,
        HammingOptions.Unpacked with { Code = HammingCode.Positional },
        HammingOptions.Unpacked with { Layout = HammingByteLayout.Teletext },
        HammingOptions.Framed,
        HammingOptions.Serial,
        Wire.Frames(HammingOptions.MinFrameSize),
        Wire.Frames(17),
        Wire.Frames(HammingOptions.MaxFrameSize),
        HammingOptions.Archive,
        HammingOptions.Archive with { ParityPercent = 1 },
        HammingOptions.Archive with { ParityPercent = 100 },
    ];

    [Theory]
    [MemberData(nameof(EveryKindOfOptions), DisableDiscoveryEnumeration = true)]
    public void It_gives_the_bytes_of_a_stream_and_knows_their_number(HammingOptions options)
    {
        // Each side of the cuts between frames, and of the longest frame that is built on the stack.
        int[] edges = [256, 384, 1002, 65_536, 98_304, 131_072];
        IEnumerable<int> aroundEdges = edges.SelectMany(edge => Enumerable.Range(edge - 1, 3));
        foreach (int length in Enumerable.Range(0, 100).Concat(aroundEdges))
        {
            AssertLikeStream(length % 5 == 0 ? new byte[length] : Sample.Bytes(length), options);
        }
    }

    [Theory]
    [Trait("Length", "Long")]
    [InlineData(100, 2 * 127 * 36_288)]
    [InlineData(100, 3 * 127 * 36_288)]
    [InlineData(1, 1 << 24)]
    public void So_it_does_on_each_side_of_the_lengths_at_which_an_archive_gets_another_group(
        int parityPercent, int edge)
    {
        HammingOptions options = HammingOptions.Archive with { ParityPercent = parityPercent };
        AssertLikeStream(Sample.Bytes(edge - 1), options);
        AssertLikeStream(Sample.Bytes(edge), options);
    }

    [Theory]
    [MemberData(nameof(EveryKindOfOptions), DisableDiscoveryEnumeration = true)]
    public void The_longest_length_does_not_overflow(HammingOptions options)
    {
        const long Longest = (1L << 60) - 1;
        Assert.InRange(HammingEncoder.GetEncodedLength(Longest, options) / (double)Longest, 1.75, 5.6);
        Assert.Throws<ArgumentOutOfRangeException>(
            "dataLength", () => HammingEncoder.GetEncodedLength(Longest + 1, options));
        Assert.Throws<ArgumentOutOfRangeException>("dataLength", () => HammingEncoder.GetEncodedLength(-1, options));
    }

    [Theory]
    [MemberData(nameof(Wire.Formats), MemberType = typeof(Wire))]
    public void A_destination_that_is_short_or_overlaps_is_refused_and_left_alone(HammingFormat format)
    {
        HammingOptions options = Wire.Options(format);
        byte[] data = Sample.Bytes(10);
        byte[] room = new byte[HammingEncoder.GetEncodedLength(data.Length, options)];
        Assert.Throws<ArgumentException>("destination", () => HammingEncoder.Encode(data, room.AsSpan(1), options));
        Assert.Throws<ArgumentException>("destination", () => HammingEncoder.Encode(room.AsSpan(^10), room, options));
        Assert.Equal(new byte[room.Length], room);
    }

    [Fact]
    public void Options_are_required_and_must_fit_each_other()
    {
        Action<HammingOptions>[] calls =
        [
            options => HammingEncoder.GetEncodedLength(1, options),
            options => HammingEncoder.Encode([1], options),
            options => HammingEncoder.Encode([1], new byte[100], options),
            options => HammingDecoder.Decode([1], options),
            options => HammingDecoder.Decode([1], new byte[100], options, out _, out _),
        ];
        Assert.All(calls, call =>
        {
            Assert.Throws<ArgumentNullException>("options", () => call(null));
            Assert.Throws<ArgumentException>(
                "options", () => call(HammingOptions.Framed with { Code = HammingCode.Matlab }));
        });
    }

    [Theory]
    [InlineData(HammingFormat.Packed, 28, 175, 1750)]
    [InlineData(HammingFormat.Unpacked, 32, 200, 2000)]
    [InlineData(HammingFormat.Framed, 81, 228, 1803)]
    [InlineData(HammingFormat.Archive, 580, 1230, 3735)]
    public void The_sizes_in_the_manual_hold(HammingFormat format, long of16, long of100, long of1000)
    {
        int[] lengths = [16, 100, 1000];
        HammingOptions options = Wire.Options(format);
        Assert.Equal([of16, of100, of1000], lengths.Select(length => HammingEncoder.GetEncodedLength(length, options)));
    }

    private static void AssertLikeStream(byte[] data, HammingOptions options)
    {
        const byte Untouched = 0x5A;
        byte[] expected = Wire.Encode(data, options);
        Assert.Equal(expected.Length, HammingEncoder.GetEncodedLength(data.Length, options));
        Wire.AssertSame(expected, HammingEncoder.Encode(data, options));

        byte[] room = new byte[expected.Length + 1];
        Array.Fill(room, Untouched);
        Assert.Equal(expected.Length, HammingEncoder.Encode(data, room, options));
        Wire.AssertSame([.. expected, Untouched], room);
    }
}
