namespace HammingStream.Tests;

/// <summary>Archives that several tests share, because the larger ones take time to make.</summary>
internal sealed record ArchiveSample(byte[] Data, byte[] Wire)
{
    public const int GroupData = 231 * 36_288;
    public const int FrameLength = 63_592;
    public const int GroupWire = 255 * FrameLength;

    /// <summary>The rows in an archive of 5,000 bytes.</summary>
    public const int SmallRows = 19;

    private static readonly Lazy<ArchiveSample> LazyMedium = new(() => Of(1_000_000));
    private static readonly Lazy<ArchiveSample> LazyLarge = new(() => Of((2 * GroupData) + 12_345));

    /// <summary>One group of 231 and 24 rows.</summary>
    public static ArchiveSample Medium => LazyMedium.Value;

    /// <summary>Two groups, of which the last is as small as a last one can be.</summary>
    public static ArchiveSample Large => LazyLarge.Value;

    public static ArchiveSample Of(int length, int seed = 1)
    {
        byte[] data = Sample.Bytes(length, seed);
        return new ArchiveSample(data, Tests.Wire.Encode(data, HammingOptions.Archive));
    }

    /// <summary>Decodes under Throw, with no subscriber to slow it down.</summary>
    public HammingDecodingStream AssertWholeFrom(Stream source)
    {
        var decoder = new HammingDecodingStream(source, HammingOptions.Archive);
        byte[] decoded = new byte[Data.Length];
        decoder.ReadExactly(decoded);
        Assert.Equal(-1, decoder.ReadByte());
        Assert.True(decoded.AsSpan().SequenceEqual(Data));
        decoder.Dispose();
        return decoder;
    }

    public HammingDecodingStream AssertWholeFrom(byte[] damaged) => AssertWholeFrom(new MemoryStream(damaged));

    /// <summary>Decodes under Skip, and allows no report but of frames in the wrong place. Returns those.</summary>
    public List<HammingDamage> AssertRebuiltFrom(byte[] damaged)
    {
        HammingOptions skip = HammingOptions.Archive with { OnDamage = HammingDamageHandling.Skip };
        using var decoder = new HammingDecodingStream(new MemoryStream(damaged), skip);
        List<HammingDamage> reports = [];
        decoder.DamageDetected += (_, damage) => reports.Add(damage);
        byte[] decoded = new byte[Data.Length];
        decoder.ReadExactly(decoded);
        Assert.Equal(-1, decoder.ReadByte());
        new Outcome(decoded, reports, Corrections: [], Error: null).AssertRebuilt(Data);
        return reports;
    }
}
