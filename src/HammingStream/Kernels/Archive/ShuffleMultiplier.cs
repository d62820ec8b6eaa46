using System.Runtime.CompilerServices;
using HammingStream.Code;
using HammingStream.Kernels.Lanes;

namespace HammingStream.Kernels.Archive;

/// <summary>Looks up the products of a byte's two nibbles, each with a 16-entry shuffle, and adds them.</summary>
internal readonly unsafe struct ShuffleMultiplier<T> : IMultiplier<T>
    where T : struct, IShuffleLanes<T>
{
    // For each factor: its products with 0x00 to 0x0F, and then with 0x00 to 0xF0.
    public static byte[] Tables { get; } = ByteTable.Create(
        256 * 32, index => GaloisField.Multiply((byte)(index / 32), (byte)(index % 16 << (index % 32 / 16 * 4))));

    [MethodImpl(Compile.Inline)]
    public static T Multiply(T value, byte factor, byte* tables)
    {
        T nibble = T.Repeat(0x0F);
        byte* products = tables + (factor * 32);
        return T.Repeat(products).Shuffle(value & nibble) ^ T.Repeat(products + 16).Shuffle((value >> 4) & nibble);
    }
}
