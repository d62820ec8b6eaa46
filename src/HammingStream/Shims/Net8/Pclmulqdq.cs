using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace HammingStream.Shims.Net8;

/// <summary>.NET 8 multiplies without carries only in 128 bits, so the kernels are told that the processor does too.</summary>
internal static class Pclmulqdq
{
    public static bool IsSupported => System.Runtime.Intrinsics.X86.Pclmulqdq.IsSupported;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<ulong> CarrylessMultiply(
        Vector128<ulong> left, Vector128<ulong> right, [ConstantExpected] byte control) =>
        System.Runtime.Intrinsics.X86.Pclmulqdq.CarrylessMultiply(left, right, control);

    public static class V256
    {
        public static bool IsSupported => false;

        public static Vector256<ulong> CarrylessMultiply(Vector256<ulong> left, Vector256<ulong> right, byte control) =>
            throw new PlatformNotSupportedException();
    }

    public static class V512
    {
        public static bool IsSupported => false;

        public static Vector512<ulong> CarrylessMultiply(Vector512<ulong> left, Vector512<ulong> right, byte control) =>
            throw new PlatformNotSupportedException();
    }
}
