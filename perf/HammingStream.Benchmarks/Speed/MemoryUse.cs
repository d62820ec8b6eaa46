namespace HammingStream.Benchmarks;

/// <summary>The memory that an encoder feeding a decoder takes, for a little data and for a lot.</summary>
internal static class MemoryUse
{
    private static readonly HammingOptions[] Presets =
        [HammingOptions.Packed, HammingOptions.Unpacked, HammingOptions.Framed, HammingOptions.Archive];

    public static void Run()
    {
        byte[] block = Samples.Random(1 << 16);
        foreach (HammingOptions options in Presets)
        {
            // The first pass of each size fills the array pool.
            foreach (long mebibytes in new[] { 1, 1, 10 << 10, 10 << 10 })
            {
                long before = GC.GetAllocatedBytesForCurrentThread();
                using (var encoder = new HammingEncodingStream(new HammingDecodingStream(Stream.Null, HammingStreamMode.Write, options), options))
                {
                    for (long written = 0; written < mebibytes << 20; written += block.Length)
                    {
                        encoder.Write(block);
                    }
                }

                long allocated = GC.GetAllocatedBytesForCurrentThread() - before;
                Console.WriteLine($"{options.Format}, {mebibytes:N0} MiB: {allocated:N0} bytes allocated, working set {Environment.WorkingSet / 1e6:F0} MB");
            }
        }
    }
}
