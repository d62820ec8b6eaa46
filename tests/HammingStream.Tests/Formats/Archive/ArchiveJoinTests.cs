namespace HammingStream.Tests;

/// <summary>Where streams are joined or repeated, none vanishes or comes twice without a report.</summary>
[Trait("Needs", "Host")] // Too slow for the emulators.
public class ArchiveJoinTests
{
    private const int SmallRows = ArchiveSample.SmallRows;

    private static readonly HammingOptions Skip = HammingOptions.Archive with { OnDamage = HammingDamageHandling.Skip };

    [Theory]
    [InlineData(1, 5)] // Any one frame is a whole stream.
    [InlineData(5000, SmallRows)]
    public void Frames_repeated_at_either_end_are_ambiguous(int length, int rows)
    {
        (byte[] data, byte[] wire) = ArchiveSample.Of(length);
        int frame = wire.Length / rows;
        for (int count = 1; count < rows; count++)
        {
            byte[][] inputs = [[.. wire[..(count * frame)], .. wire], [.. wire, .. wire[^(count * frame)..]]];
            foreach (Outcome outcome in inputs.Select(input => Wire.Decode(input, Skip)))
            {
                Assert.Equal(HammingDamageKind.Ambiguous, Assert.Single(outcome.Damage).Kind);
                Assert.Equal(data, outcome.Data[..length]);
            }
        }
    }

    [Theory]
    [InlineData(1, 5, 1)]
    [InlineData(5000, SmallRows, 15)]
    public void The_first_frames_again_after_the_end_are_a_second_stream_that_is_cut(int length, int rows, int dataRows)
    {
        byte[] wire = ArchiveSample.Of(length).Wire;
        for (int count = 1; count < rows; count++)
        {
            Outcome outcome = Wire.Decode([.. wire, .. wire[..(count * wire.Length / rows)]], Skip);
            HammingDamageKind expected = count < dataRows ? HammingDamageKind.Truncated : HammingDamageKind.Ambiguous;
            AssertOnlyReport(outcome, expected, offset: outcome.Data.Length);
        }
    }

    [Theory]
    [InlineData(1, 10)]
    [InlineData(42, 10)]
    [InlineData(42, 100)]
    [InlineData(50, 1)]
    [InlineData(70, 10)]
    [InlineData(100, 100)]
    public void Swapped_frames_of_a_tiny_archive_are_reported_and_give_the_data(int length, int percent)
    {
        byte[] data = Sample.Bytes(length);
        byte[] wire = Wire.Encode(data, HammingOptions.Archive with { ParityPercent = percent });
        int frame = Formats.Framing.GroupShape.For(length, percent).FrameLength;
        for (int swapped = frame; 2 * swapped <= wire.Length; swapped += frame)
        {
            for (int first = 0; first + (2 * swapped) <= wire.Length; first += frame)
            {
                for (int second = first + swapped; second + swapped <= wire.Length; second += frame)
                {
                    byte[] damaged = wire.Overwritten(first, wire.AsSpan(second, swapped)).Overwritten(second, wire.AsSpan(first, swapped));
                    Outcome[] outcomes = [Wire.Decode(damaged, Skip), Wire.Decode(damaged, Skip, piece: 50)];
                    foreach (Outcome outcome in outcomes)
                    {
                        Assert.Contains(outcome.Damage, Outcome.IsMisplacement);
                        Assert.Equal(data, outcome.Data[..length]);
                    }
                }
            }
        }
    }

    [Theory]
    [InlineData(233_624)]
    [InlineData(ArchiveSample.GroupWire - 1000)]
    [InlineData(ArchiveSample.GroupWire)]
    public void After_a_partial_copy_the_whole_one_is_reported_and_delivered_once(int partial)
    {
        byte[] wire = ArchiveSample.Large.Wire;
        Assert.Single(ArchiveSample.Large.AssertRebuiltFrom([.. wire.AsSpan(..partial), .. wire]));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(500_000)]
    public void Nearly_all_of_an_archive_of_several_groups_and_then_the_whole_is_reported(int missing)
    {
        (byte[] data, byte[] wire) = ArchiveSample.Large;
        byte[] resumed = [.. wire.AsSpan(..^missing), .. wire];
        HammingDamage damage = Assert.Single(Wire.Decode(resumed, Skip).Damage);
        Assert.Equal((HammingDamageKind.Ambiguous, data.Length), (damage.Kind, damage.DecodedByteOffset));

        using var decoder = new HammingDecodingStream(new MemoryStream(resumed), HammingOptions.Archive);
        decoder.Position = data.Length - 10;
        Exception error = Assert.Throws<InvalidDataException>(decoder.ReadToEnd);
        Assert.Equal(HammingDamageKind.Ambiguous, HammingDamage.FromException(error)[0].Kind);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(400)]
    public void Most_of_an_archive_again_is_reported_before_any_other_stream_too(int piece)
    {
        byte[] wire = ArchiveSample.Of(5000).Wire;
        int frame = wire.Length / SmallRows;
        byte[][] followers =
        [
            ArchiveSample.Of(1).Wire,
            ArchiveSample.Of(5000, seed: 2).Wire,
            Wire.Encode(Sample.Bytes(20_000), HammingOptions.Framed),
        ];
        foreach (int missing in (int[])[frame, 2000])
        {
            Assert.All(followers, follower =>
            {
                Outcome outcome = Wire.Decode([.. wire, .. wire[..^missing], .. follower], Skip, piece);
                Assert.Equal(HammingDamageKind.Ambiguous, Assert.Single(outcome.Damage).Kind);
            });
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(100)]
    public void An_equal_archive_that_has_lost_both_its_ends_is_reported(int piece)
    {
        byte[] wire = ArchiveSample.Of(5000).Wire;
        int frame = wire.Length / SmallRows;
        byte[] twins = [.. wire, .. wire[(5 * frame)..(12 * frame)], .. new byte[7 * frame]];
        Assert.Equal(HammingDamageKind.Ambiguous, Assert.Single(Wire.Decode(twins, Skip, piece).Damage).Kind);
    }

    [Fact]
    public void An_archive_is_not_taken_for_an_insertion_when_the_last_frames_of_the_one_before_follow_it()
    {
        (byte[] firstData, byte[] first) = ArchiveSample.Of(5000);
        (byte[] secondData, byte[] second) = ArchiveSample.Of(6000, seed: 2);
        int tail = 2 * first.Length / SmallRows;
        byte[] damaged = [.. first[..^tail], .. new byte[tail], .. second, .. first[^tail..]];
        Outcome outcome = Wire.Decode(damaged, Skip);
        Assert.Equal([.. firstData, .. secondData], outcome.Data[..(firstData.Length + secondData.Length)]);
        Assert.NotEmpty(outcome.Damage);
    }

    [Theory]
    [InlineData(HammingFormat.Archive, 0)]
    [InlineData(HammingFormat.Archive, 100)]
    [InlineData(HammingFormat.Framed, 0)]
    [InlineData(HammingFormat.Framed, 100)]
    public void A_stream_is_not_taken_for_an_insertion_when_the_first_frames_of_the_next_come_before_it(HammingFormat format, int piece)
    {
        byte[] firstData = Sample.Bytes(3000, seed: 2);
        byte[] first = Wire.Encode(firstData, Wire.Options(format));
        (byte[] secondData, byte[] second) = ArchiveSample.Of(5000);
        int head = 2 * second.Length / SmallRows;
        byte[] damaged = [.. second[..head], .. first, .. new byte[head], .. second[head..]];
        Outcome outcome = Wire.Decode(damaged, Skip, piece);
        Assert.Equal(HammingDamageKind.BeyondParity, Assert.Single(outcome.Damage).Kind);

        // The misplaced frames come first, as all that is left of a stream.
        int misplaced = outcome.Data.Length - firstData.Length - secondData.Length;
        Assert.Equal([.. secondData[..misplaced], .. firstData, .. secondData], outcome.Data);
    }

    [Fact]
    public void Frames_that_come_before_the_previous_stream_do_not_help_to_rebuild_their_group()
    {
        byte[] firstData = Sample.Bytes(3000, seed: 2);
        (byte[] secondData, byte[] second) = ArchiveSample.Of(5000);
        int head = SmallRows / 2 * (second.Length / SmallRows);
        byte[] damaged = [.. second[..head], .. Wire.Encode(firstData, HammingOptions.Archive), .. new byte[head], .. second[head..]];
        Outcome outcome = Wire.Decode(damaged, Skip);
        Assert.Equal([HammingDamageKind.BeyondParity, HammingDamageKind.BeyondParity], outcome.Damage.Select(range => range.Kind));

        int misplaced = outcome.Data.AsSpan().IndexOf(firstData);
        Assert.Equal([.. secondData[..misplaced], .. firstData, .. secondData[misplaced..]], outcome.Data);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(100)]
    public void An_intruder_does_not_excuse_a_copy_that_is_cut_short(int piece)
    {
        // The corrupt frame is as long as a row's, so it is taken to have landed on the copy.
        byte[] wire = ArchiveSample.Of(5000).Wire;
        int frame = wire.Length / SmallRows;
        byte[] corrupt = Enumerable.Range(1, frame)
            .Select(length => Wire.Encode(Sample.Bytes(length), HammingOptions.Framed))
            .First(framed => framed.Length == frame);
        Sample.Bytes(frame / 2, seed: 3).CopyTo(corrupt, frame / 4);
        byte[] cut = [.. wire, .. wire[..^(3 * frame)], .. corrupt];

        Assert.NotEmpty(Wire.Decode(cut, Skip, piece).Damage);
        Assert.NotEmpty(Wire.Decode([.. cut, .. ArchiveSample.Of(5000, seed: 2).Wire], Skip, piece).Damage);
    }

    [Fact]
    public void Frames_on_the_start_of_the_next_archive_do_not_excuse_a_copy_that_is_cut_short()
    {
        byte[] wire = ArchiveSample.Of(5000).Wire;
        byte[] intruder = Wire.Encode(Sample.Bytes(100), HammingOptions.Framed);
        byte[] next = ArchiveSample.Of(5000, seed: 2).Wire.Overwritten(0, intruder);
        Outcome outcome = Wire.Decode([.. wire, .. wire[..^(3 * wire.Length / SmallRows)], .. next], Skip);

        // One report follows the copy, and one the 100 bytes that may be an intruder's.
        Assert.Equal([10_000, 10_100], outcome.Damage.Select(range => range.DecodedByteOffset));
        Assert.Equal([HammingDamageKind.Ambiguous, HammingDamageKind.Overwritten], outcome.Damage.Select(range => range.Kind));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(50)]
    public void A_second_copy_whose_own_frames_have_landed_on_its_end_is_not_cut_short(int piece)
    {
        // Frames are 151 bytes long. Rows 10 and 11 land in the last three frames, and so seem to move the copy's end.
        const int From = 1466;
        const int Length = 403;
        (byte[] data, byte[] wire) = ArchiveSample.Of(346);
        byte[] twins = [.. wire, .. wire];
        byte[] damaged = twins.Overwritten(twins.Length - Length, wire.AsSpan(From, Length));
        Wire.Decode(damaged, Skip, piece).AssertRebuilt([.. data, .. data]);
    }

    [Theory]
    [InlineData(100, 50, 0)]
    [InlineData(100, 50, 30)]
    [InlineData(20_000, 100_000, 0)]
    [InlineData(20_000, 100_000, 1000)]
    [InlineData(20_000, 5000, 1000)]
    public void A_Framed_stream_under_the_first_frames_of_the_next_archive_does_not_vanish(int framedLength, int length, int piece)
    {
        byte[] firstData = Sample.Bytes(framedLength, seed: 2);
        byte[] first = Wire.Encode(firstData, HammingOptions.Framed);
        (byte[] secondData, byte[] second) = ArchiveSample.Of(length);
        int frame = Formats.Framing.GroupShape.For(length, 10).FrameLength;
        byte[] joined = [.. first, .. second];
        for (int head = frame; head < Math.Min(first.Length - Formats.Framing.Delimiter.Length, second.Length); head += frame)
        {
            Outcome outcome = Wire.Decode(joined.Overwritten(0, second.AsSpan(0, head)), Skip, piece);

            // The report comes first, unless the misplaced frames are enough to count as a stream.
            HammingDamage report = outcome.Damage.First(range => range.Length is null);
            Assert.Contains(report.DecodedByteOffset, (long[])[0, length]);
            Assert.Equal(secondData, outcome.Data[^length..]);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(100)]
    public void Nor_does_one_whose_end_is_under_the_next_archives_middle_frames(int piece)
    {
        byte[] firstData = Sample.Bytes(2000, seed: 2);
        byte[] first = Wire.Encode(firstData, HammingOptions.Framed);
        (byte[] secondData, byte[] second) = ArchiveSample.Of(5000);
        int frame = second.Length / SmallRows;
        byte[] joined = [.. first, .. second];
        for (int start = first.Length - (3 * frame); start < first.Length; start += 13)
        {
            Outcome outcome = Wire.Decode(joined.Overwritten(start, second.AsSpan(5 * frame, 3 * frame)), Skip, piece);
            if (outcome.IsWhole)
            {
                outcome.AssertWhole([.. firstData, .. secondData]);
            }
            else
            {
                // The Framed stream is mended, or else its loss is reported in its place.
                long offset = outcome.Data.AsSpan().StartsWith(firstData) ? firstData.Length : 0;
                Assert.Contains(new HammingDamage(offset, Length: null), outcome.Damage);
                Assert.Equal(secondData, outcome.Data[^secondData.Length..]);
            }
        }
    }

    [Fact]
    public void A_stream_between_a_partial_archive_and_the_whole_one_does_not_vanish()
    {
        byte[] betweenData = Sample.Bytes(100, seed: 2);
        byte[] between = Wire.Encode(betweenData, HammingOptions.Framed);
        (byte[] data, byte[] wire) = ArchiveSample.Of(3000);
        int frame = Formats.Framing.GroupShape.For(data.Length, 10).FrameLength;
        for (int cut = frame; cut < 3 * frame; cut++)
        {
            Outcome outcome = Wire.Decode([.. wire[..cut], .. between, .. wire], Skip);
            if (outcome.Data.AsSpan().IndexOf(betweenData) is >= 0 and int partial)
            {
                AssertOnlyReport(outcome, HammingDamageKind.BeyondParity, offset: partial);
            }
            else
            {
                Assert.Equal([new(0, null)], outcome.Damage);
            }

            Wire.Decode([.. wire[..cut], .. wire], Skip).AssertRebuilt(data);
        }
    }

    [Theory]
    [InlineData(HammingFormat.Framed, 1)]
    [InlineData(HammingFormat.Framed, 64)]
    [InlineData(HammingFormat.Framed, 65)]
    [InlineData(HammingFormat.Archive, 1)]
    [InlineData(HammingFormat.Archive, 20)]
    public void From_a_live_source_streams_that_were_delivered_from_an_archives_start_are_followed_by_a_report(HammingFormat format, int count)
    {
        byte[] tiny = Wire.Encode(Sample.Bytes(10, seed: 2), Wire.Options(format));
        (byte[] data, byte[] wire) = ArchiveSample.Of(100_000);
        byte[] damaged = wire.Overwritten(0, Enumerable.Repeat(tiny, count).Join());
        Wire.Decode(damaged, Skip).AssertRebuilt(data);

        Outcome live = Wire.Decode(damaged, Skip, piece: 1);
        Assert.Equal(HammingDamageKind.Overwritten, Assert.Single(live.Damage).Kind);
        Assert.Equal(data, live.Data[^data.Length..]);
    }

    [Fact]
    public void A_blank_that_could_be_the_end_of_a_copy_or_the_start_of_the_next_archive_is_reported()
    {
        byte[] wire = ArchiveSample.Of(5000).Wire;
        int frame = wire.Length / SmallRows;
        byte[] next = ArchiveSample.Of(5000, seed: 2).Wire;
        Outcome outcome = Wire.Decode([.. wire, .. wire[..^frame], .. new byte[frame], .. next[frame..]], Skip);
        Assert.Equal(HammingDamageKind.Ambiguous, Assert.Single(outcome.Damage).Kind);
    }

    [Fact]
    public void An_archives_own_frames_that_landed_on_the_next_stream_do_not_hide_its_loss()
    {
        byte[] archive = ArchiveSample.Of(5000).Wire;
        byte[] joined = [.. archive, .. Wire.Encode(Sample.Bytes(1113), HammingOptions.Framed)];
        Assert.NotNull(Wire.Decode(joined.Overwritten(12_168, archive.AsSpan(232..2907)), HammingOptions.Archive).Error);
    }

    [Fact]
    public void A_small_archive_over_a_join_with_a_Framed_stream_is_reported()
    {
        (byte[] data, byte[] archive) = ArchiveSample.Of(1000);
        byte[] more = Sample.Bytes(1984, seed: 2);
        byte[] joined = [.. archive, .. Wire.Encode(more, HammingOptions.Framed)];
        Outcome outcome = Wire.Decode(joined.Overwritten(3486, ArchiveSample.Of(31, seed: 3).Wire), Skip);
        Assert.Equal(HammingDamageKind.Overwritten, outcome.Damage[0].Kind);
        Assert.Equal(data, outcome.Data[..data.Length]);
        Assert.Equal(more, outcome.Data[^more.Length..]);
    }

    private static void AssertOnlyReport(Outcome outcome, HammingDamageKind kind, long offset)
    {
        HammingDamage report = Assert.Single(outcome.Damage);
        Assert.Equal((kind, offset), (report.Kind, report.DecodedByteOffset));
    }
}
