using System.Diagnostics;
using System.Linq.Expressions;
using System.Reflection;
using System.Runtime.Loader;

namespace HammingStream.Benchmarks;

/// <summary>
/// The whole life of a Framed decoding stream over 100 bytes, beside another build, in batches that take turns in one
/// process.
/// </summary>
internal static class OtherBuildNewStream
{
    private const int Length = 100;
    private const int Batches = 1001;
    private const int RunsPerBatch = 500;

    public static void Run(string assemblyPath)
    {
        Assembly other = new AssemblyLoadContext("other").LoadFromAssemblyPath(Path.GetFullPath(assemblyPath));
        Func<Stream, Stream> theirs = ConstructorOf(other);
        Func<Stream, Stream> ours = ConstructorOf(typeof(HammingOptions).Assembly);
        byte[] encoded = Samples.Encode(Samples.Random(Length), HammingOptions.Framed);
        double Ratio() => Time(theirs, encoded) / Time(ours, encoded);
        for (var warming = Stopwatch.StartNew(); warming.Elapsed < TimeSpan.FromSeconds(3);)
        {
            Ratio();
        }

        double median = Enumerable.Range(0, Batches).Select(_ => Ratio()).Order().ElementAt(Batches / 2);
        Console.WriteLine($"A new stream over {Length} bytes: {median:F2}x the speed of {other.GetName().Version}");
    }

    // It is compiled, because reflection would take about as long as the stream does.
    private static Func<Stream, Stream> ConstructorOf(Assembly library)
    {
        Type options = library.GetType(typeof(HammingOptions).FullName!)!;
        Type decoder = library.GetType(typeof(HammingDecodingStream).FullName!)!;
        ParameterExpression inner = Expression.Parameter(typeof(Stream));
        NewExpression creation = Expression.New(
            decoder.GetConstructor([typeof(Stream), options, typeof(bool)])!,
            inner,
            Expression.Property(expression: null, options, nameof(HammingOptions.Framed)),
            Expression.Constant(false));
        return Expression.Lambda<Func<Stream, Stream>>(creation, inner).Compile();
    }

    private static double Time(Func<Stream, Stream> open, byte[] encoded)
    {
        byte[] room = new byte[2 * Length];
        long start = Stopwatch.GetTimestamp();
        for (int run = 0; run < RunsPerBatch; run++)
        {
            using Stream decoder = open(new MemoryStream(encoded));
            decoder.ReadAtLeast(room, room.Length, throwOnEndOfStream: false);
        }

        return Stopwatch.GetTimestamp() - start;
    }
}
