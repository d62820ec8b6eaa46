using HammingStream.Formats.Framing;
using HammingStream.Indexing.Merging.Catalog;
using HammingStream.Indexing.Merging.Units;

namespace HammingStream.Tests;

/// <summary>Which streams a catalog finds, and what a merge says of those that it leaves out.</summary>
[Trait("Needs", "Host")] // Too slow for the emulators.
[Trait("DiffersBy", "Runtime")]
public class CatalogTests
{
    private static readonly byte[] Data = Sample.Bytes(1_000_000);

    public static TheoryData<HammingFormat> Formats => [HammingFormat.Archive, HammingFormat.Framed];

    [Fact]
    public async Task The_streams_in_an_image_are_numbered_by_their_places_and_each_can_be_written()
    {
        byte[] log = Wire.Encode(Data[..5000], Wire.Frames(100));
        byte[] archive = Wire.Encode(Data, HammingOptions.Archive with { ParityPercent = 30 });
        byte[] empty = Wire.Encode([], HammingOptions.Framed);
        byte[] image = [.. new byte[4096], .. archive[1_000_000..], .. log, .. archive[..1_000_000], .. empty, .. log];

        HammingCatalog catalog = await HammingCatalog.ReadAsync([new MemoryStream(image)]);
        Assert.Equal(
            [
                (1, HammingFormat.Archive, 30, 1_000_000L),
                (2, HammingFormat.Framed, 0, 5000L),
                (3, HammingFormat.Framed, 0, 0L),
            ],
            catalog.Streams.Select(stream => (stream.Number, stream.Format, stream.ParityPercent, stream.DataLength)));
        Assert.Equal(4096 + archive.Length - 1_000_000, catalog.Streams[1].EncodedByteOffset);
        Assert.Null(catalog.DefaultStream);
        foreach ((HammingCatalogEntry stream, byte[] wire) in catalog.Streams.Zip([archive, log, empty]))
        {
            var output = new MemoryStream();
            HammingRepairResult result = await catalog.MergeAsync(stream, output);
            Assert.True(stream.IsComplete);
            Assert.Equal(1_005_000 - stream.DataLength, result.OtherStreamBytes);
            Wire.AssertSame(wire, output.ToArray());
        }
    }

    [Fact]
    public void Two_versions_that_begin_alike_are_each_listed_where_they_start()
    {
        byte[] shorter = Wire.Encode(Data[..800_000], HammingOptions.Framed);
        byte[] longer = Wire.Encode(Data, HammingOptions.Framed);
        Assert.Equal(
            [(512L, 1_000_000L), (512L + longer.Length, 800_000L)],
            Read([.. new byte[512], .. longer, .. shorter]).Streams.Select(stream => (stream.EncodedByteOffset, stream.DataLength)));
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void A_damaged_newer_version_is_left_out_only_by_choice_and_is_counted(HammingFormat format)
    {
        byte[] older = Wire.Encode(Data, Wire.Options(format));
        byte[] newer = Wire.Encode(Data.Flipped(0), Wire.Options(format)).Overwritten(300_000, new byte[500_000]);
        long recoverable = Data.Length - Wire.Decode(newer, Wire.Skip).Damage.Sum(damage => damage.Length.Value);

        AssertNeedsAChoice(newer, older);

        var output = new MemoryStream();
        HammingCatalog catalog = Read(newer, older);
        HammingRepairResult result = catalog.Merge(catalog.Streams[1], output);
        Wire.AssertSame(older, output.ToArray());
        Assert.Equal(recoverable, result.OtherStreamBytes);
        Assert.Equal([false, true], catalog.Streams.Select(stream => stream.IsComplete));
    }

    [Fact]
    public void So_is_the_damaged_first_stream_of_an_appended_log()
    {
        byte[] first = WithBlankFrames(Wire.Encode(Data[..100_000], Wire.Frames(100)), first: 10, count: 300);
        byte[] second = Wire.Encode(Data[^200_000..], Wire.Frames(100));
        AssertNeedsAChoice([.. first, .. second]);

        HammingCatalog catalog = Read([.. first, .. second]);
        Assert.Equal(70_000, catalog.Merge(catalog.Streams[1], Stream.Null).OtherStreamBytes);
    }

    [Theory]
    [InlineData(HammingFormat.Framed, 1000)]
    [InlineData(HammingFormat.Framed, 3000)]
    [InlineData(HammingFormat.Archive, 1000)]
    [InlineData(HammingFormat.Archive, 3000)]
    public void A_stream_of_which_no_frame_verifies_is_not_passed_over(HammingFormat format, int length)
    {
        byte[] good = Wire.Encode(Data[..1000], Wire.Options(format));
        byte[] other = Wire.Encode(Data[^length..], Wire.Options(format));
        byte[] ruined = WithOnlyDelimiters(other);
        byte[] cutShort = other[..20];

        Assert.Equal(good.Length, AssertNeedsAChoice([.. good, .. ruined]).RemnantByteOffset);
        Assert.Equal(good.Length, AssertNeedsAChoice([.. good, .. cutShort]).RemnantByteOffset);
        Assert.Equal(good.Length, AssertNeedsAChoice(good, ruined).RemnantByteOffset);
        Assert.Equal(0, AssertNeedsAChoice([.. ruined, .. good]).RemnantByteOffset);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3803)]
    public void Nor_is_a_version_of_the_same_length_that_has_only_one_delimiter_left(int burstStart)
    {
        byte[] older = Wire.Encode(Data[..3000], HammingOptions.Framed);
        byte[] newer = Wire.Encode(Data[..3000].Flipped(0), HammingOptions.Framed);
        Assert.Equal(0, AssertNeedsAChoice(newer.Overwritten(burstStart, Sample.Bytes(1500, seed: 5)), older).RemnantByteOffset);
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void A_delimiter_that_extra_bytes_have_moved_is_no_other_stream(HammingFormat format)
    {
        byte[] wire = Wire.Encode(Data[..50_000], Wire.Options(format));
        Assert.True(Read([.. wire[..^100], .. Sample.Bytes(13), .. wire[^100..]]).DefaultStream.IsComplete);
        Assert.True(Read([.. wire[..20], .. wire]).DefaultStream.IsComplete);
    }

    [Fact]
    public void The_ruined_ends_of_a_copy_are_no_other_stream()
    {
        byte[][] frames = Reference.Frames(Data[..350], 100, 100, 100, 50);
        byte[] copy = [.. WithOnlyDelimiters(frames[0]), .. frames[1], .. frames[2], .. WithOnlyDelimiters(frames[3])];
        Assert.True(Read(copy, frames.Join()).DefaultStream.IsComplete);
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void Copies_and_pieces_of_one_stream_are_one_entry_and_leave_nothing_out(HammingFormat format)
    {
        byte[] wire = Wire.Encode(Data, Wire.Options(format));
        HammingCatalog catalog =
            Read(wire[700_000..], wire.Flipped(Sample.Flips(wire.Length, 1e-3)), wire[..900_000], wire);
        Assert.Equal(0, catalog.Merge(Assert.Single(catalog.Streams), Stream.Null).OtherStreamBytes);
    }

    [Fact]
    public void A_lesser_stream_that_must_be_put_together_is_listed_as_complete()
    {
        byte[] large = Wire.Encode(Data, HammingOptions.Framed);
        byte[] small = Wire.Encode(Data[^200_000..], HammingOptions.Framed);
        HammingCatalog catalog = Read([.. small[170_000..], .. large, .. small[..170_000]]);
        Assert.Equal([true, true], catalog.Streams.Select(stream => stream.IsComplete));

        // The larger is found by reading its volumes in order, and the other only by the search that comes after that.
        catalog = Read([small[170_000..], .. large.Chunk(50_000), small[..170_000]]);
        Assert.Equal([true, true], catalog.Streams.Select(stream => stream.IsComplete));
    }

    [Fact]
    public void A_version_borrows_the_frames_that_it_shares_with_another()
    {
        // The versions part at frame 8, and the older lacks frames 5 to 7.
        byte[] older = Wire.Encode(Data[..2000], Wire.Frames(100));
        byte[] newer = Wire.Encode(Data[..2000].Flipped(8 * 800), Wire.Frames(100));
        HammingCatalog catalog = Read(
            older.Without(Reference.FrameStart(5, 100), 3 * Reference.LaterFrameLength(100)),
            newer[..Reference.FrameStart(12, 100)]);

        var output = new MemoryStream();
        Assert.Equal(400, catalog.Merge(catalog.Streams[0], output).OtherStreamBytes);
        Wire.AssertSame(older, output.ToArray());
        Assert.Equal((1200, false), (catalog.Streams[1].RecoverableBytes, catalog.Streams[1].HasEnd));
    }

    [Fact]
    public void The_parts_of_two_damaged_streams_in_a_log_stay_with_their_neighbours()
    {
        // The second stream's first 1,000 bytes would also fit where the first has lost its start.
        byte[] first = WithBlankFrames(Wire.Encode(Data[..9000], Wire.Frames(100)), first: 0, count: 20);
        byte[] second = WithBlankFrames(Wire.Encode(Data[^5000..], Wire.Frames(100)), first: 10, count: 5);
        Assert.Equal([(9000L, 7000L), (5000L, 4500L)], Read([.. first, .. second]).Streams.Select(
            stream => (stream.DataLength, stream.RecoverableBytes)));
    }

    [Fact]
    public void Every_small_archive_is_made_from_its_volumes()
    {
        for (int length = 0; length <= 340; length++)
        {
            byte[] wire = ArchiveSample.Of(length).Wire;
            foreach (int volumeLength in (int[])[150, 200, 256, 330])
            {
                var output = new MemoryStream();
                HammingRepair.Merge(wire.Chunk(volumeLength).Select(volume => new MemoryStream(volume)), output);
                Wire.AssertSame(wire, output.ToArray());
            }
        }
    }

    [Fact]
    public async Task The_index_of_a_log_takes_little_for_each_frame_and_is_refused_past_its_budget()
    {
        const int Frames = 10_000;
        const int Budget = 40 * Frames;
        byte[] log = Wire.Encode(Data, Wire.Frames(Data.Length / Frames));
        using var finder = new StreamFinder(new MemoryBudget(Budget));
        Assert.True((await finder.SurveyAsync([new MemoryStream(log)], new())).Streams[0].IsComplete);

        byte[] scattered = Enumerable.Reverse(log[Reference.FrameStart(1, 100)..].Chunk(Reference.LaterFrameLength(100))).Join();
        using var other = new StreamFinder(new MemoryBudget(Budget));
        await Assert.ThrowsAsync<InsufficientMemoryException>(
            () => other.SurveyAsync([new MemoryStream(scattered)], new()).AsTask());
    }

    [Theory]
    [InlineData(1_000)]
    [InlineData(30_000)]
    public void The_search_among_bare_delimiters_is_in_proportion_to_the_input(int length)
    {
        byte[] headerAndTrailer = Convert.FromHexString("48414CB26E1A1DD7E5A8414C526E1AFDD7E5");
        using var source = new ReadCounter(Enumerable.Repeat(headerAndTrailer, length / headerAndTrailer.Length).Join());
        Assert.Empty(HammingCatalog.Read([source]).Streams);

        // Each try of a header with a trailer reads the source twice.
        Assert.InRange(source.Reads, 1, length / 4);
    }

    [Fact]
    public async Task Arguments_are_checked_and_each_call_has_its_own_token()
    {
        var source = new MemoryStream(Wire.Encode([1], HammingOptions.Framed));
        using var first = new CancellationTokenSource();
        HammingCatalog catalog = await HammingCatalog.ReadAsync([source], first.Token);
        first.Cancel();

        HammingCatalogEntry stream = catalog.DefaultStream;
        Assert.Equal(default, catalog.Merge(stream, Stream.Null));
        await Assert.ThrowsAnyAsync<OperationCanceledException>(
            () => catalog.SalvageAsync(stream, Stream.Null, first.Token));
        Assert.Throws<ArgumentNullException>("stream", () => catalog.Merge(null, Stream.Null));
        Assert.Throws<ArgumentException>("stream", () => Read(source.ToArray()).Merge(stream, Stream.Null));
        Assert.Throws<ArgumentException>("destination", () => catalog.Salvage(stream, source));
        Assert.Throws<ArgumentException>("sources", () => HammingCatalog.Read([]));
        Assert.Empty(Read(Data[..1000], []).Streams);
    }

    private static HammingCatalog AssertNeedsAChoice(params byte[][] sources)
    {
        var output = new MemoryStream();
        InvalidDataException refusal = Assert.Throws<InvalidDataException>(
            () => HammingRepair.Merge(sources.Select(source => new MemoryStream(source)), output));
        Assert.Equal(HammingDamageKind.SeveralStreams, Assert.Single(HammingDamage.FromException(refusal)).Kind);
        Assert.Equal(0, output.Length);

        HammingCatalog catalog = Read(sources);
        Assert.Null(catalog.DefaultStream);
        return catalog;
    }

    /// <summary>Garbles all that lies between each frame's header and its trailer.</summary>
    private static byte[] WithOnlyDelimiters(byte[] wire)
    {
        Delimiter.TryRead(wire, Delimiter.Exact, out Delimiter header);
        byte[] noise = Sample.Bytes(header.WireLength - (2 * Delimiter.Length), seed: 5);
        return wire.Chunk(header.WireLength).Select(frame => frame.Overwritten(Delimiter.Length, noise)).Join();
    }

    /// <summary>Blanks some frames of a stream whose frames hold 100 bytes each.</summary>
    private static byte[] WithBlankFrames(byte[] wire, int first, int count)
    {
        int start = Reference.FrameStart(first, 100);
        return wire.Overwritten(start, new byte[Reference.FrameStart(first + count, 100) - start]);
    }

    private static HammingCatalog Read(params byte[][] sources) =>
        HammingCatalog.Read(sources.Select(source => new MemoryStream(source)));

    private sealed class ReadCounter(byte[] bytes) : MemoryStream(bytes)
    {
        public int Reads { get; private set; }

        // A derived MemoryStream passes its other reads on to this one.
        public override int Read(byte[] buffer, int offset, int count)
        {
            Reads++;
            return base.Read(buffer, offset, count);
        }
    }
}
