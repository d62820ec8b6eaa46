namespace HammingStream.Benchmarks;

/// <summary>Prints an archive's size, and the share of its sectors that may go blank, by length of data.</summary>
internal static class SectorFigures
{
    private const int Tries = 100;
    private const int LongestRunBits = 18;

    // A shorter archive has so few sectors that a share of them says little.
    private const int ShortestTried = 100_000;

    private static readonly int[] UsualLengths =
        [100, 1000, 10_000, 100_000, 300_000, 1_000_000, 2_000_000, 3_000_000, 5_000_000, 8_000_000];

    private static readonly int[] Percents = [15, 12, 10, 8, 5, 3, 2, 1];

    /// <param name="lengths">The lengths to try, or none for the usual ones.</param>
    public static void Run(int[] lengths)
    {
        Console.WriteLine($"The largest share of blank 4 KiB sectors that was survived in all {Tries} tries:");
        Console.WriteLine("| data bytes | size | random data | half in runs of 00 and FF | all in such runs |");
        foreach (int length in lengths.Length > 0 ? lengths : UsualLengths)
        {
            double size = (double)Samples.Encode(new byte[length], HammingOptions.Archive).Length / length;
            string limits = $"{Limit(length, shareInRuns: 0)} | {Limit(length, 0.5)} | {Limit(length, 1)}";
            Console.WriteLine($"| {length:N0} | {size:F2}× | {limits} |");
        }
    }

    private static string Limit(int length, double shareInRuns)
    {
        if (length < ShortestTried)
        {
            return "-";
        }

        IEnumerable<int> seeds = Enumerable.Range(1, Tries);
        int limit = Percents.FirstOrDefault(percent => seeds.All(seed => Survives(length, shareInRuns, percent, seed)));
        return limit == 0 ? "none" : $"{limit}%";
    }

    private static bool Survives(int length, double shareInRuns, int percent, int seed)
    {
        byte[] data = WithRuns(length, shareInRuns, seed);
        byte[] damaged = Damage.BlankSectors(percent).Apply(Samples.Encode(data, HammingOptions.Archive), seed);
        return Loss.MissingBytes(data, damaged) == 0;
    }

    /// <summary>Such runs look like blank sectors, so the decoder cannot tell from them what was erased.</summary>
    private static byte[] WithRuns(int length, double share, int seed)
    {
        byte[] data = Samples.Random(length);
        var random = new Random(-seed - 1000);
        for (int start = 0; start < length;)
        {
            int run = Math.Min(1 + random.Next(1 << random.Next(LongestRunBits + 1)), length - start);
            if (random.NextDouble() < share)
            {
                data.AsSpan(start, run).Fill(random.Next(2) == 0 ? (byte)0x00 : (byte)0xFF);
            }

            start += run;
        }

        return data;
    }
}
