namespace HammingStream.Fuzz;

/// <summary>One try of decoding, seeking, repair and merging. Any exception that comes out of it is a finding.</summary>
internal static class FuzzCase
{
    // Salvage may rightly make a gibibyte of zeros from one sealed offset.
    private const int MostOutput = 1 << 20;

    public static byte[] RandomScript(int seed)
    {
        byte[] script = new byte[20 + (seed % 100)];
        new Random(seed).NextBytes(script);
        return script;
    }

    public static void Run(byte[] bytes)
    {
        var script = new WireScript(bytes);
        byte flags = script.Next();
        var options = new HammingOptions
        {
            Format = (flags & 1) == 0 ? HammingFormat.Framed : HammingFormat.Archive,
            AllowConcatenation = (flags & 6) != 0,
            DropRepeats = (flags & 24) != 0,
            OnDamage = (HammingDamageHandling)(script.Next() % 3),
        };
        int piece = 1 + script.NextBelow(2000);
        int[] seeks = [script.NextBelow(4000), script.NextBelow(4000)];
        byte[] wire = script.Build();

        Tolerate(() => HammingRepair.Copy(new MemoryStream(wire), Stream.Null));
        CheckMerge(wire, cut: seeks[0] % (wire.Length + 1));
        Tolerate(() => CheckCatalog(wire));
        CheckSeek(wire, seeks[1]);

        using var trickled = new HammingDecodingStream(new Trickle(wire, piece), options);
        trickled.BitCorrected += (_, _) => { };
        trickled.DamageDetected += (_, damage) => ArgumentOutOfRangeException.ThrowIfNegative(Math.Min(damage.DecodedByteOffset, damage.Length ?? 0));
        Tolerate(() => Drain(trickled));
        Tolerate(() => Drain(trickled));

        using var stored = new HammingDecodingStream(new MemoryStream(wire), options);
        Tolerate(() => Drain(stored));
        foreach (int position in stored.CanSeek ? seeks : [])
        {
            stored.Seek(position % 2 == 0 ? position : Math.Max(0, stored.Length - position), SeekOrigin.Begin);
            Tolerate(() => Drain(stored));
        }
    }

    /// <summary>Whatever a merge writes is one clean stream, which a second merge leaves as it is.</summary>
    private static void CheckMerge(byte[] wire, int cut)
    {
        var merged = new MemoryStream();
        if (!Tolerate(() => HammingRepair.Merge([new MemoryStream(wire[cut..]), new MemoryStream(wire[..cut])], merged)))
        {
            return;
        }

        var again = new MemoryStream();
        HammingRepairResult result = HammingRepair.Merge([new MemoryStream(merged.ToArray())], again);
        Require(result == default && again.ToArray().SequenceEqual(merged.ToArray()), "A merge wrote a stream that is not clean.");
    }

    /// <summary>
    /// Each incomplete stream has gaps. A salvage may find more, because fuzzed parity can verify and yet be false.
    /// </summary>
    private static void CheckCatalog(byte[] wire)
    {
        HammingCatalog catalog = HammingCatalog.Read([new MemoryStream(wire)]);
        foreach (HammingCatalogEntry stream in catalog.Streams.Where(stream => stream.DataLength <= MostOutput))
        {
            IReadOnlyList<HammingGap> gaps = catalog.Salvage(stream, Stream.Null).Gaps;
            Require(stream.IsComplete == (stream.Gaps.Count == 0), "A stream's gaps do not fit its being complete.");
            Require(stream.IsComplete || gaps.Count > 0, "A salvage of an incomplete stream names no gap.");
        }
    }

    /// <summary>Where a straight read finds the data whole, so does a seek.</summary>
    private static void CheckSeek(byte[] wire, int position)
    {
        using var decoder = new HammingDecodingStream(new MemoryStream(wire), HammingOptions.Archive);
        var straight = new MemoryStream();
        if (!Tolerate(() => decoder.CopyTo(straight)))
        {
            return;
        }

        var sought = new MemoryStream();
        position = (int)(position % (straight.Length + 1));
        decoder.Position = position;
        decoder.CopyTo(sought);
        Require(decoder.Length == straight.Length && sought.ToArray().SequenceEqual(straight.ToArray().AsSpan(position)), "A seek disagrees.");
    }

    private static void Require(bool condition, string finding)
    {
        if (!condition)
        {
            throw new InvalidOperationException(finding);
        }
    }

    private static void Drain(HammingDecodingStream decoder)
    {
        Span<byte> room = stackalloc byte[4096];
        for (int total = 0, count = 1; count > 0 && total < MostOutput; total += count)
        {
            count = decoder.Read(room);
        }
    }

    /// <summary>Returns false if the input was refused.</summary>
    private static bool Tolerate(Action action)
    {
        try
        {
            action();
            return true;
        }
        catch (InvalidDataException)
        {
            // The one exception that bad input may cause.
            return false;
        }
    }

    /// <summary>A link that delivers a piece at a time, and now and then seems to end.</summary>
    private sealed class Trickle(byte[] content, int piece) : MemoryStream(content)
    {
        private int _reads;

        public override bool CanSeek => false;

        public override int Read(byte[] buffer, int offset, int count) =>
            piece % 2 == 0 && ++_reads == 3 ? 0 : base.Read(buffer, offset, Math.Min(count, piece));
    }
}
