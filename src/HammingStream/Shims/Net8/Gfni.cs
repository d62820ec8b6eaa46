using System.Runtime.Intrinsics;

namespace HammingStream.Shims.Net8;

/// <summary>.NET 8 cannot use GFNI, so the kernels are told that the processor lacks it.</summary>
internal static class Gfni
{
    public static class V256
    {
        public static bool IsSupported => false;

        public static Vector256<byte> GaloisFieldAffineTransform(Vector256<byte> bytes, Vector256<byte> matrices, byte constant) =>
            throw new PlatformNotSupportedException();
    }

    public static class V512
    {
        public static bool IsSupported => false;

        public static Vector512<byte> GaloisFieldAffineTransform(Vector512<byte> bytes, Vector512<byte> matrices, byte constant) =>
            throw new PlatformNotSupportedException();
    }
}
