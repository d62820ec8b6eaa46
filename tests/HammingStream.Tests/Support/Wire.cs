namespace HammingStream.Tests;

/// <summary>Everything that came out of a decoder.</summary>
public sealed record Outcome(byte[] Data, List<HammingDamage> Damage, List<HammingCorrection> Corrections, Exception Error)
{
    public long RestoredBytes { get; init; }

    public long DiscardedBytes { get; init; }

    public double ParityUsed { get; init; }

    public bool IsWhole => Error is null && Damage.Count == 0;

    public void AssertWhole(byte[] expected)
    {
        Assert.Null(Error);
        Assert.Empty(Damage);
        Wire.AssertSame(expected, Data);
    }

    /// <summary>Under Skip: all the data came, and nothing was reported but frames in the wrong place.</summary>
    public void AssertRebuilt(byte[] expected)
    {
        Assert.Null(Error);
        Assert.All(Damage, damage => Assert.True(IsMisplacement(damage), damage.ToString()));
        Wire.AssertSame(expected, Data);
    }

    public static bool IsMisplacement(HammingDamage damage) =>
        damage.Kind is HammingDamageKind.Overwritten or HammingDamageKind.Ambiguous;
}

/// <summary>Whole arrays through the real streams.</summary>
public static class Wire
{
    public static readonly HammingOptions Skip = HammingOptions.Framed with { OnDamage = HammingDamageHandling.Skip };
    public static readonly HammingOptions Salvage = HammingOptions.Framed with { OnDamage = HammingDamageHandling.Salvage };

    public static TheoryData<HammingFormat> Formats => [.. Enum.GetValues<HammingFormat>()];

    public static HammingOptions Options(HammingFormat format) => new() { Format = format };

    public static HammingOptions Frames(int size) => HammingOptions.Framed with { FrameSize = size };

    public static byte[] Encode(byte[] data, HammingOptions options)
    {
        var wire = new MemoryStream();
        using (var encoder = new HammingEncodingStream(wire, options))
        {
            encoder.Write(data);
        }

        return wire.ToArray();
    }

    /// <summary>Decodes as from a file or, given <paramref name="piece"/>, as from a live source that delivers that much at a time.</summary>
    public static Outcome Decode(byte[] wire, HammingOptions options = null, int piece = 0)
    {
        Stream inner = piece == 0 ? new MemoryStream(wire) : new ProbeStream(wire) { MostPerRead = piece };
        return Decode(new HammingDecodingStream(inner, options ?? HammingOptions.Framed));
    }

    /// <summary>Reads to the end, and disposes. Only bad data, or the error of an unreadable sector, may stop it.</summary>
    public static Outcome Decode(HammingDecodingStream stream)
    {
        using HammingDecodingStream decoder = stream;
        IOException readError = null;
        decoder.UnreadableInputDetected += (_, range) => readError = range.Error;
        var outcome = new Outcome([], [], [], null);
        decoder.DamageDetected += (_, damage) => outcome.Damage.Add(damage);
        decoder.BitCorrected += (_, correction) => outcome.Corrections.Add(correction);
        var data = new MemoryStream();
        Exception error = Record.Exception(() => decoder.CopyTo(data));
        Assert.Equal(outcome.Corrections.Count, decoder.CorrectedBits);
        return outcome with
        {
            Data = data.ToArray(),
            Error = error is null || error == readError ? error : Assert.IsType<InvalidDataException>(error),
            RestoredBytes = decoder.RestoredBytes,
            DiscardedBytes = decoder.DiscardedBytes,
            ParityUsed = decoder.ParityUsed,
        };
    }

    public static byte[] Repair(byte[] wire)
    {
        var copy = new MemoryStream();
        HammingRepair.Copy(new MemoryStream(wire), copy);
        return copy.ToArray();
    }

    public static byte[] ReadToEnd(this Stream stream)
    {
        var all = new MemoryStream();
        stream.CopyTo(all);
        return all.ToArray();
    }

    public static async Task<byte[]> ReadToEndAsync(this Stream stream)
    {
        var all = new MemoryStream();
        await stream.CopyToAsync(all).WaitAsync(Sample.Patience);
        return all.ToArray();
    }

    public static async Task<byte[]> TakeAsync(this Stream stream, int count)
    {
        byte[] bytes = new byte[count];
        await stream.ReadExactlyAsync(bytes).AsTask().WaitAsync(Sample.Patience);
        return bytes;
    }

    public static byte[] Join(this IEnumerable<byte[]> parts) => [.. parts.SelectMany(part => part)];

    /// <summary>Compares as spans, which is quick on large arrays.</summary>
    public static void AssertSame(byte[] expected, ReadOnlySpan<byte> actual) => Assert.Equal(expected.AsSpan(), actual);
}
