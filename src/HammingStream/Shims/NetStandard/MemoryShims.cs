namespace HammingStream.Shims.NetStandard;

internal readonly record struct GCMemoryInfo(long TotalAvailableMemoryBytes);

internal static class MemoryShims
{
    extension(GC)
    {
        /// <summary>.NET Standard cannot ask how much memory there is, so this assumes a modest machine.</summary>
        public static GCMemoryInfo GetGCMemoryInfo() => new(Environment.Is64BitProcess ? 8L << 30 : 1L << 30);
    }
}
