namespace HammingStream.Tests;

/// <summary>The length of data that is cut short, and seeks from its end.</summary>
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
