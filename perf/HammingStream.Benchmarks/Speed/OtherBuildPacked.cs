using System.Diagnostics;
using System.Reflection;
using System.Runtime.Loader;

namespace HammingStream.Benchmarks;

/// <summary>Decoding a Packed span beside another build, in batches that take turns in one process.</summary>
internal static class OtherBuildPacked
{
    // Long enough that the processor cannot learn where the flips are, and short enough for its cache.
    private const int Length = 256 << 10;
    private const int Batches = 301;
    private const int RunsPerBatch = 8;

    private static readonly double[] BitErrorRates = [0, 1e-5, 1e-4, 1e-3, 1e-2];

    private delegate int Decode(ReadOnlySpan<byte> source, Span<byte> destination, out long correctedBits);

    public static void Run(string assemblyPath)
    {
        Assembly other = new AssemblyLoadContext("other").LoadFromAssemblyPath(Path.GetFullPath(assemblyPath));
        Decode theirs = DecodeOf(other);
        Decode ours = HammingCode.Default.Decode;
        byte[] clean = Samples.Encode(Samples.Random(Length), HammingOptions.Packed);
        byte[] room = new byte[Length];
        foreach (double rate in BitErrorRates)
        {
            byte[] input = Samples.WithNoise(clean, rate);
            double Ratio(int batch) => Time(theirs, input, room) / Time(ours, input, room);
            double median = Enumerable.Range(0, Batches).Select(Ratio).Order().ElementAt(Batches / 2);
            Console.WriteLine($"Bit error rate {rate}: {median:F2}x the speed of {other.GetName().Version}");
        }
    }

    private static Decode DecodeOf(Assembly library)
    {
        Type type = library.GetType(typeof(HammingCode).FullName!)!;
        object? code = type.GetProperty(nameof(HammingCode.Default))!.GetValue(null);
        return type.GetMethod(nameof(HammingCode.Decode))!.CreateDelegate<Decode>(code);
    }

    private static double Time(Decode decode, byte[] input, byte[] room)
    {
        long start = Stopwatch.GetTimestamp();
        for (int run = 0; run < RunsPerBatch; run++)
        {
            decode(input, room, out _);
        }

        return Stopwatch.GetTimestamp() - start;
    }
}
