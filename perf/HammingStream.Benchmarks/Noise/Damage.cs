namespace HammingStream.Benchmarks;

/// <summary>One kind of harm to a stored file.</summary>
/// <param name="Name">What a table calls it.</param>
/// <param name="IsEverywhere">Whether it strikes every file on the disk, or is one run in one file.</param>
/// <param name="Apply">Gives a damaged copy of a file, for a seed.</param>
internal sealed record Damage(string Name, bool IsEverywhere, Func<byte[], int, byte[]> Apply)
{
    private const int Mebibyte = 1 << 20;
    private const int RunStart = 3_000_000;

    public static Damage Flips(double rate) =>
        new($"random flips at {rate:0.#e0}", IsEverywhere: true, (file, seed) => Samples.WithNoise(file, rate, seed));

    public static Damage GarbledBytes(int oneIn) => new($"1 byte in {oneIn} garbled", IsEverywhere: true, (file, seed) =>
        Scatter(file, size: 1, 1.0 / oneIn, seed, (part, random) => part[0] ^= (byte)random.Next(1, 256)));

    public static Damage BlankSectors(int percent) => new($"{percent}% of 4 KiB sectors blank", IsEverywhere: true, (file, seed) =>
        Scatter(file, size: 4096, percent / 100.0, seed, (part, _) => part.Clear()));

    public static Damage MissingRun(int mebibytes) => new($"{mebibytes} MiB missing", IsEverywhere: false, (file, _) =>
        [.. file.AsSpan(..RunStart), .. file.AsSpan((RunStart + (mebibytes * Mebibyte))..)]);

    public static Damage CutEnd(int mebibytes) =>
        new($"the last {mebibytes} MiB cut off", IsEverywhere: false, (file, _) => file[..^(mebibytes * Mebibyte)]);

    private static byte[] Scatter(byte[] file, int size, double share, int seed, Action<Span<byte>, Random> harm)
    {
        byte[] damaged = [.. file];
        var random = new Random(seed);
        for (int start = 0; start < damaged.Length; start += size)
        {
            if (random.NextDouble() < share)
            {
                harm(damaged.AsSpan(start, Math.Min(size, damaged.Length - start)), random);
            }
        }

        return damaged;
    }
}
