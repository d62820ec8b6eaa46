using System.Diagnostics;
using System.Reflection;
using System.Runtime.Loader;

namespace HammingStream.Benchmarks;

/// <summary>Clean Framed decoding beside another build of the library, in batches that take turns in one process.</summary>
internal static class OtherBuild
{
    private const int Batches = 101;
    private const int DataLength = 1 << 20;

    public static void Run(string assemblyPath)
    {
        Assembly ours = typeof(HammingOptions).Assembly;
        Assembly theirs = new AssemblyLoadContext("other").LoadFromAssemblyPath(Path.GetFullPath(assemblyPath));
        foreach (int frameSize in new[] { 65536, 1024, 64 })
        {
            byte[] encoded = Samples.Encode(Samples.Random(DataLength), HammingOptions.Framed with { FrameSize = frameSize });
            for (var warming = Stopwatch.StartNew(); warming.Elapsed < TimeSpan.FromSeconds(2);)
            {
                Time(theirs, encoded);
                Time(ours, encoded);
            }

            double[] ratios = [.. Enumerable.Range(0, Batches).Select(_ => Time(theirs, encoded) / Time(ours, encoded)).Order()];
            Console.WriteLine($"{frameSize} B frames: {ratios[Batches / 2]:F2}x the speed of {theirs.GetName().Version}");
        }
    }

    private static double Time(Assembly library, byte[] encoded)
    {
        object? options = library.GetType(typeof(HammingOptions).FullName!)!.GetProperty(nameof(HammingOptions.Framed))!.GetValue(null);
        Type type = library.GetType(typeof(HammingDecodingStream).FullName!)!;
        double seconds = 0;
        for (int run = 0; run < 8; run++)
        {
            using var decoder = (Stream)Activator.CreateInstance(type, new MemoryStream(encoded), options, false)!;
            long start = Stopwatch.GetTimestamp();
            decoder.CopyTo(Stream.Null);
            seconds += Stopwatch.GetElapsedTime(start).TotalSeconds;
        }

        return seconds;
    }
}
