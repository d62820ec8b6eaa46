using System.Runtime.CompilerServices;
using HammingStream.Code;
using HammingStream.Kernels.Lanes;

namespace HammingStream.Kernels.Archive;

/// <summary>Looks up one product in the whole multiplication table.</summary>
internal readonly unsafe struct ScalarMultiplier : IMultiplier<IntegerLanes<byte>>
{
    public static byte[] Tables { get; } = ByteTable.Create(256 * 256, index => GaloisField.Multiply((byte)(index >> 8), (byte)index));

    [MethodImpl(Compile.Inline)]
    public static IntegerLanes<byte> Multiply(IntegerLanes<byte> value, byte factor, byte* tables) =>
        new(tables[(factor << 8) | Unsafe.BitCast<IntegerLanes<byte>, byte>(value)]);
}
