using System.Buffers;
using CsCheck;

namespace HammingStream.Tests;

[Trait("DiffersBy", "Kernel")]
public class HammingDecoderTests
{
    private static readonly byte[] Data = Sample.Bytes(300);

    public static TheoryData<HammingOptions> EveryKindOfOptions => HammingEncoderTests.EveryKindOfOptions;

    [Theory]
    [MemberData(nameof(EveryKindOfOptions), DisableDiscoveryEnumeration = true)]
    public void Clean_data_fits_a_destination_of_its_own_length_and_no_less(HammingOptions options)
    {
        foreach (int length in Enumerable.Range(0, 40).Concat([1002, 1003, 100_000]))
        {
            byte[] data = length % 5 == 0 ? new byte[length] : Sample.Bytes(length);
            byte[] wire = Wire.Encode(data, options);
            Wire.AssertSame(data, HammingDecoder.Decode(wire, options));

            byte[] room = new byte[length];
            Assert.Equal(
                OperationStatus.Done, HammingDecoder.Decode(wire, room, options, out int written, out long corrected));
            Assert.Equal((length, 0), (written, corrected));
            Wire.AssertSame(data, room);
            if (length > 0)
            {
                OperationStatus status = HammingDecoder.Decode(wire, room.AsSpan(1), options, out written, out _);
                Assert.Equal(OperationStatus.DestinationTooSmall, status);
                Wire.AssertSame(data[..^1], room.AsSpan(1, written));
            }
        }
    }

    [Theory]
    [MemberData(nameof(EveryKindOfOptions), DisableDiscoveryEnumeration = true)]
    public void Any_damage_gives_the_results_of_a_stream(HammingOptions written) => Gen.Int.ForAll(400, seed =>
    {
        var random = new Random(seed);
        byte[] wire = Wire.Encode(Sample.Bytes(random.Next(1 << random.Next(11)), seed), written);
        for (int faults = random.Next(1, 3); faults > 0; faults--)
        {
            wire = Damage(wire, random);
        }

        HammingOptions options = random.Next(8) == 0 ? Wire.Options((HammingFormat)random.Next(4)) : written;
        options =
            options with { OnDamage = (HammingDamageHandling)random.Next(3), AllowConcatenation = random.Next(4) > 0 };
        AssertLikeStream(wire, options);
    });

    [Fact]
    public void So_do_whole_frames_in_any_order()
    {
        byte[][] frames =
            [.. Reference.Frames(Data, 100, 100, 100), .. Reference.Frames(Sample.Bytes(300, seed: 2), 100, 100, 100)];
        Gen.Int[0, frames.Length - 1].Array[1, 4].ForAll(500, order =>
            AssertLikeStream(order.Select(index => frames[index]).Join(), HammingOptions.Framed));
    }

    [Theory]
    [InlineData(HammingFormat.Packed)]
    [InlineData(HammingFormat.Unpacked)]
    public void Another_format_is_named_although_no_end_marker_is_required(HammingFormat written)
    {
        byte[] wire = Wire.Encode(Data, Wire.Options(written));
        HammingOptions options = HammingOptions.Framed with { RequireEndMarker = false };
        Exception error = Assert.Throws<InvalidDataException>(() => HammingDecoder.Decode(wire, options));
        Assert.Equal(written, Assert.Single(HammingDamage.FromException(error)).SuggestedFormat);
    }

    [Fact]
    public void A_search_for_frames_is_given_up_where_a_stream_gives_it_up()
    {
        byte[] packet = Wire.Encode(Data, HammingOptions.Framed);
        byte[] packed = Wire.Encode(Sample.Bytes(200_000), HammingOptions.Packed);
        AssertLikeStream([.. packed, .. packet], HammingOptions.Framed with { OnDamage = HammingDamageHandling.Skip });
        AssertLikeStream([.. new byte[5_000_000], .. packet], HammingOptions.Framed);
    }

    [Theory]
    [InlineData(HammingFormat.Packed, 7)]
    [InlineData(HammingFormat.Unpacked, 8)]
    public void A_cut_between_data_bytes_is_not_noticed_without_frames(HammingFormat format, int lengthOfFourBytes)
    {
        byte[] cut = Wire.Encode(Data, Wire.Options(format))[..lengthOfFourBytes];
        Wire.AssertSame(Data[..4], HammingDecoder.Decode(cut, Wire.Options(format)));
    }

    [Fact]
    public void What_follows_a_packet_is_read_too_unless_concatenation_is_off()
    {
        byte[] packet = Wire.Encode(Data, HammingOptions.Framed);
        Wire.AssertSame([.. Data, .. Data], HammingDecoder.Decode([.. packet, .. packet], HammingOptions.Framed));
        Wire.AssertSame(Data, HammingDecoder.Decode([.. packet, .. new byte[100]], HammingOptions.Framed));
        Assert.Throws<InvalidDataException>(() => HammingDecoder.Decode([.. packet, .. Data], HammingOptions.Framed));

        HammingOptions single = HammingOptions.Framed with { AllowConcatenation = false };
        Wire.AssertSame(Data, HammingDecoder.Decode([.. packet, .. packet], single));
        Wire.AssertSame(Data, HammingDecoder.Decode([.. packet, .. Data], single));
    }

    [Fact]
    public void A_packet_that_is_cut_short_is_invalid_and_the_array_form_says_why()
    {
        byte[] wire = Wire.Encode(Data, Wire.Frames(100))[..^100];
        OperationStatus status =
            HammingDecoder.Decode(wire, new byte[300], HammingOptions.Framed, out int written, out _);
        Assert.Equal((OperationStatus.InvalidData, 200), (status, written));
        Exception error =
            Assert.Throws<InvalidDataException>(() => HammingDecoder.Decode(wire, HammingOptions.Framed));
        Assert.Equal(HammingDamageKind.Truncated, Assert.Single(HammingDamage.FromException(error)).Kind);
    }

    [Fact]
    public void Salvage_can_need_more_room_than_the_input_takes()
    {
        byte[] data = Sample.Bytes(100_000);
        byte[] lastFrame = Reference.Frames(data, 99_990, 10)[1];
        byte[] room = new byte[lastFrame.Length];
        OperationStatus status = HammingDecoder.Decode(lastFrame, room, Wire.Salvage, out _, out _);
        Assert.Equal(OperationStatus.DestinationTooSmall, status);
        Assert.Throws<InvalidDataException>(() => HammingDecoder.Decode(lastFrame, Wire.Salvage));

        room = new byte[data.Length];
        Assert.Equal(OperationStatus.InvalidData, HammingDecoder.Decode(lastFrame, room, Wire.Salvage, out _, out _));
        Wire.AssertSame([.. new byte[99_990], .. data[^10..]], room);
    }

    [Fact]
    public void A_destination_that_overlaps_the_input_is_refused()
    {
        byte[] wire = Wire.Encode(Data, HammingOptions.Framed);
        Assert.Throws<ArgumentException>(
            "destination", () => HammingDecoder.Decode(wire, wire, HammingOptions.Framed, out _, out _));
    }

    [Theory]
    [Trait("Needs", "Host")]
    [InlineData(HammingFormat.Packed, 100)]
    [InlineData(HammingFormat.Unpacked, 100)]
    [InlineData(HammingFormat.Framed, 100)]
    [InlineData(HammingFormat.Framed, 100_000)]
    public void A_round_trip_allocates_nothing_whether_clean_or_with_any_single_flip(HammingFormat format, int length)
    {
        const int FlippedBits = 8 * 175;
        HammingOptions options = Wire.Options(format);
        byte[] data = Sample.Bytes(length);
        byte[] wire = new byte[HammingEncoder.GetEncodedLength(length, options)];
        byte[] room = new byte[length];

        // Tables are built, and the pool filled, on first use. A collection may empty the pool again.
        Assert.Contains(0, Enumerable.Range(0, 5).Select(_ => AllocatedInRoundTrips()));

        long AllocatedInRoundTrips()
        {
            int right = 0;
            long before = GC.GetAllocatedBytesForCurrentThread();
            for (int bit = 0; bit <= FlippedBits; bit++)
            {
                HammingEncoder.Encode(data, wire, options);
                wire[bit / 8 % wire.Length] ^= (byte)(bit < FlippedBits ? 1 << (bit % 8) : 0);
                OperationStatus status = HammingDecoder.Decode(wire, room, options, out _, out _);
                right += status == OperationStatus.Done && room.AsSpan().SequenceEqual(data) ? 1 : 0;
            }

            long allocated = GC.GetAllocatedBytesForCurrentThread() - before;
            Assert.Equal(FlippedBits + 1, right);
            return allocated;
        }
    }

    [Theory]
    [MemberData(nameof(Wire.Formats), MemberType = typeof(Wire))]
    public void Many_threads_may_call_at_once(HammingFormat format) => Parallel.For(0, 400, seed =>
    {
        byte[] data = Sample.Bytes(10 + (seed * 13), seed);
        byte[] wire = HammingEncoder.Encode(data, Wire.Options(format)).Flipped(seed % 100);
        Wire.AssertSame(data, HammingDecoder.Decode(wire, Wire.Options(format)));
    });

    private static byte[] Damage(byte[] wire, Random random)
    {
        int start = random.Next(wire.Length + 1);
        int length = Math.Min(wire.Length - start, random.Next(1 << random.Next(9)));
        return random.Next(9) switch
        {
            0 => wire[..start],
            1 => wire.Without(start, length),
            2 => wire.Inserting(start, Sample.Bytes(length, start)),
            3 => wire.Overwritten(start, Sample.Bytes(length, start)),
            4 => wire.Overwritten(start, new byte[length]),
            5 => [.. wire, .. wire[..start]],
            6 => [.. wire, .. wire],
            7 => wire.Flipped(Sample.Flips(wire.Length, 0.02, start)),
            _ => wire.Flipped(Sample.Flips(wire.Length, 0.002, start)),
        };
    }

    private static void AssertLikeStream(byte[] wire, HammingOptions options)
    {
        bool requiresEnd = options.RequireEndMarker || !options.DropRepeats || options.OnDamage != HammingDamageHandling.Throw;
        using var stream = new HammingDecodingStream(new MemoryStream(wire), options with { RequireEndMarker = requiresEnd });
        List<HammingDamage> reports = [];
        stream.DamageDetected += (_, damage) => reports.Add(damage);
        var copy = new MemoryStream();
        Exception expectedError = Record.Exception(() => stream.CopyTo(copy));
        byte[] expected = copy.ToArray();

        // The manual promises that this much room is enough.
        byte[] room = new byte[options.OnDamage == HammingDamageHandling.Salvage ? expected.Length : wire.Length];
        OperationStatus status = HammingDecoder.Decode(wire, room, options, out int written, out long corrected);
        bool isWhole = expectedError is null && reports.TrueForAll(damage => damage.Kind == HammingDamageKind.TrailingBytes);
        Assert.Equal(isWhole ? OperationStatus.Done : OperationStatus.InvalidData, status);
        Wire.AssertSame(expected, room.AsSpan(0, written));
        Assert.Equal(stream.CorrectedBits, corrected);

        byte[] array = null;
        Exception error = Record.Exception(() => array = HammingDecoder.Decode(wire, options));
        if (expectedError is null && !isWhole)
        {
            Assert.Equal(reports[0], HammingDamage.FromException(Assert.IsType<InvalidDataException>(error))[0]);
        }
        else
        {
            Assert.Equal((expectedError?.GetType(), expectedError?.Message), (error?.GetType(), error?.Message));
        }

        Wire.AssertSame(expected, array ?? expected);
    }
}
