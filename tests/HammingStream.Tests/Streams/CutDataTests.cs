namespace HammingStream.Tests;

/// <summary>The length of data that is cut short, and seeks from its end.</summary>
[Trait("DiffersBy", "Runtime")]
public class CutDataTests
{
    private const int FooterLength = 22;

    private static readonly byte[] Data = Sample.Bytes(3000);
    private static readonly byte[][] Frames = Reference.Frames(Data, 1000, 1000, 1000);

    public static TheoryData<string> Cuts =>
        ["between frames", "in a frame", "long file", "after a group", "second stream", "unpacked"];

    [Theory]
    [MemberData(nameof(Cuts))]
    [InlineData("packed")]
    public void Under_Throw_whatever_depends_on_the_end_throws(string cut)
    {
        (byte[] wire, HammingOptions options) = CutAt(cut);
        HammingDamage expected = Assert.Single(HammingDamage.FromException(Wire.Decode(wire, options).Error));
        Action<HammingDecodingStream>[] uses =
        [
            decoder => decoder.ReadExactly(new byte[decoder.Length]),
            decoder => decoder.Seek(-FooterLength, SeekOrigin.End),
            decoder =>
            {
                decoder.Position = decoder.Length - FooterLength;
                decoder.ReadExactly(new byte[FooterLength]);
            },
        ];
        Assert.All(uses, use =>
        {
            using var decoder = new HammingDecodingStream(new MemoryStream(wire), options);
            HammingDamage thrown =
                Assert.Single(HammingDamage.FromException(Assert.Throws<InvalidDataException>(() => use(decoder))));
            Assert.Equal(expected.ToString(), thrown.ToString());
        });
    }

    [Theory]
    [MemberData(nameof(Cuts))]
    [InlineData("packed")]
    public void The_data_before_the_cut_can_still_be_sought_and_copied(string cut)
    {
        (byte[] wire, HammingOptions options) = CutAt(cut);
        byte[] good = Wire.Decode(wire, options).Data;
        using var decoder = new HammingDecodingStream(new MemoryStream(wire), options);
        Assert.Throws<InvalidDataException>(() => decoder.Seek(0, SeekOrigin.End));
        decoder.Position = good.Length - 1;
        Assert.Equal(good[^1], decoder.ReadByte());

        // This is the copy that asks for the length.
        decoder.Position = 0;
        var copy = new MemoryStream();
        Assert.Throws<InvalidDataException>(() => ((Stream)decoder).CopyTo(copy));
        Wire.AssertSame(good, copy.ToArray());
    }

    [Theory]
    [MemberData(nameof(Cuts))]
    public void Under_Salvage_the_length_can_be_read_and_the_cut_is_reported_once(string cut)
    {
        (byte[] wire, HammingOptions options) = CutAt(cut);
        options = options with { OnDamage = HammingDamageHandling.Salvage };
        Outcome straight = Wire.Decode(wire, options);
        Action<HammingDecodingStream>[] uses =
        [
            decoder => decoder.ReadExactly(new byte[decoder.Length]),
            decoder => decoder.Seek(-FooterLength, SeekOrigin.End),
            decoder => ReadUpToLength(decoder, bufferLength: 81_920),
            decoder => ReadUpToLength(new BufferedStream(decoder, 81_920), bufferLength: 100),
            decoder =>
            {
                decoder.CopyTo(Stream.Null);
                Assert.Equal(decoder.Position, decoder.Length);
            },
        ];
        Assert.All(uses, use =>
        {
            using var decoder = new HammingDecodingStream(new MemoryStream(wire), options);
            var reports = new List<HammingDamage>();
            decoder.DamageDetected += (_, damage) => reports.Add(damage);
            Assert.Equal(straight.Data.Length, decoder.Length);
            Assert.Empty(reports);
            use(decoder);
            Assert.Equal([new(straight.Data.Length, null)], reports);
            decoder.CopyTo(Stream.Null);
            Assert.Single(reports);
        });
    }

    [Theory]
    [InlineData(HammingDamageHandling.Skip)]
    [InlineData(HammingDamageHandling.Salvage)]
    public void A_length_that_leaves_nothing_to_read_reports_the_cut_itself(HammingDamageHandling handling)
    {
        HammingOptions options = HammingOptions.Archive with { OnDamage = handling };
        using var decoder = new HammingDecodingStream(new MemoryStream(Frames[0][..1000]), options);
        var reports = new List<HammingDamageKind>();
        decoder.DamageDetected += (_, damage) => reports.Add(damage.Kind);
        Assert.Equal(0, decoder.Length);
        Assert.Equal([HammingDamageKind.Truncated], reports);
        decoder.CopyTo(Stream.Null);
        Assert.Single(reports);
    }

    [Theory]
    [InlineData(1, 31)]
    [InlineData(161, 31)]
    [InlineData(5000, 97)]
    [InlineData(3_000_000, 2_000_000)]
    public void A_seek_from_the_end_of_a_cut_archive_reports_just_what_a_straight_read_does(int length, int step)
    {
        byte[] whole = ArchiveSample.Of(length).Wire;
        HammingOptions skip = HammingOptions.Archive with { OnDamage = HammingDamageHandling.Skip };
        for (int cut = step; cut < whole.Length; cut += step)
        {
            byte[] wire = whole[..cut];
            string[] expected = [.. Wire.Decode(wire, skip).Damage.Select(damage => damage.ToString())];
            using var skipping = new HammingDecodingStream(new MemoryStream(wire), skip);
            var reports = new List<string>();
            skipping.DamageDetected += (_, damage) => reports.Add(damage.ToString());
            long end = skipping.Seek(0, SeekOrigin.End);
            Assert.Equal(expected, reports);

            // A read that leaves bytes out says so itself.
            skipping.Position = 0;
            long read = skipping.ReadToEnd().Length;
            Assert.Equal(read < end ? [.. expected, .. expected] : expected, reports);

            using var throwing = new HammingDecodingStream(new MemoryStream(wire), HammingOptions.Archive);
            Exception error = Record.Exception(() => throwing.Seek(0, SeekOrigin.End));
            Assert.Equal(expected.Length > 0, error is InvalidDataException);

            // Any one frame gives the true length of an archive of one group.
            Assert.Equal(end == 0 ? 1 : length, throwing.Length);
        }
    }

    [Fact]
    public void With_no_end_marker_required_only_an_end_inside_a_frame_is_a_cut()
    {
        HammingOptions open = HammingOptions.Archive with { RequireEndMarker = false };
        using var between = new HammingDecodingStream(new MemoryStream(CutAt("between frames").Wire), open);
        Assert.Equal((2000, 2000), (between.Length, between.Seek(0, SeekOrigin.End)));
        using var inside = new HammingDecodingStream(new MemoryStream(CutAt("in a frame").Wire), open);
        Assert.Throws<IOException>(() => inside.Seek(0, SeekOrigin.End));
    }

    [Fact]
    public void Other_bytes_after_the_end_marker_and_lost_parity_are_no_cut()
    {
        byte[][] wires = [[.. Frames.Join(), .. "a signature"u8], Wire.Encode(Data, HammingOptions.Archive)[..^300]];
        Assert.All(wires, wire =>
        {
            using var decoder = new HammingDecodingStream(new MemoryStream(wire), HammingOptions.Archive);
            Assert.Equal((Data.Length, Data.Length), (decoder.Length, decoder.Seek(0, SeekOrigin.End)));
        });
    }

    [Fact]
    public void An_empty_file_does_not_pass_for_empty_data()
    {
        using var decoder = new HammingDecodingStream(new MemoryStream(), HammingOptions.Archive);
        Assert.Throws<InvalidDataException>(() => decoder.ReadExactly(new byte[decoder.Length]));
    }

    [Fact]
    public void A_file_that_has_grown_to_its_end_is_cut_no_more()
    {
        var file = new MemoryStream();
        file.Write(CutAt("between frames").Wire);
        file.Position = 0;
        using var decoder =
            new HammingDecodingStream(file, HammingOptions.Archive with { OnDamage = HammingDamageHandling.Skip });
        decoder.DamageDetected += (_, _) => Assert.Fail("Damage was reported.");
        byte[] start = new byte[decoder.Length];

        file.Seek(0, SeekOrigin.End);
        file.Write(Frames[2]);
        file.Position = 0;
        decoder.ReadExactly(start);
        Assert.Equal(Data.Length, decoder.Seek(0, SeekOrigin.End));
    }

    private static void ReadUpToLength(Stream stream, int bufferLength)
    {
        byte[] buffer = new byte[bufferLength];
        while (stream.Position < stream.Length)
        {
            Assert.NotEqual(0, stream.Read(buffer));
        }
    }

    private static (byte[] Wire, HammingOptions Options) CutAt(string cut) => cut switch
    {
        "between frames" => (Frames[..2].Join(), HammingOptions.Archive),
        "in a frame" => (Frames.Join()[..^1000], HammingOptions.Archive),
        "long file" =>
            (Wire.Encode(Sample.Bytes(3_000_000), HammingOptions.Framed)[..2_000_000], HammingOptions.Archive),
        "after a group" => (ArchiveSample.Large.Wire[..ArchiveSample.GroupWire], HammingOptions.Archive),
        "second stream" => ([.. Frames.Join(), .. Frames[0][..100]], HammingOptions.Archive),
        "unpacked" => (Wire.Encode(Data, HammingOptions.Unpacked)[..^1], HammingOptions.Unpacked),
        _ => (Wire.Encode(Data, HammingOptions.Packed)[..^2], HammingOptions.Packed),
    };
}
