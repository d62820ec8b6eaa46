using System.IO.Hashing;

namespace HammingStream.Kernels.Framed;

/// <summary>The 64-bit XXH3 hash with seed 0.</summary>
internal static class HashKernel
{
    public static ulong Compute(ReadOnlySpan<byte> message) => XxHash3.HashToUInt64(message);

    /// <summary>Without vectors, one pass for the hash and the CRC is never faster than two.</summary>
    public static bool TryComputeWithCrc(
        ReadOnlySpan<byte> message, int start, int length, out ulong hash, out ulong crc)
    {
        hash = 0;
        crc = 0;
        return false;
    }
}
