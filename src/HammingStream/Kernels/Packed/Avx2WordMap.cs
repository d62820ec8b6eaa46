using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace HammingStream.Kernels.Packed;

/// <summary>
/// Applies a linear function of a 7-bit word to each byte of a register. GFNI does that with one bit matrix, and
/// ignores the top bit. Without it, the top bit must be clear, and the two nibbles are looked up apart and XORed.
/// </summary>
internal readonly struct Avx2WordMap(Func<int, int> map)
{
    private readonly Vector256<byte> _matrix = Table(index => MatrixRow(map, resultBit: 7 - (index % 8)));
    private readonly Vector256<byte> _lowNibbles = Table(index => map(index % 16));
    private readonly Vector256<byte> _highNibbles = Table(index => map((index % 8) << 4));

    [MethodImpl(Compile.Inline)]
    public Vector256<byte> Apply(Vector256<byte> words)
    {
        if (Gfni.V256.IsSupported)
        {
            return Gfni.V256.GaloisFieldAffineTransform(words, _matrix, 0);
        }

        Vector256<byte> nibble = Vector256.Create((byte)0x0F);
        Vector256<byte> shifted = (words.AsUInt16() >>> 4).AsByte();
        return Avx2.Shuffle(_lowNibbles, words) ^ Avx2.Shuffle(_highNibbles, shifted & nibble);
    }

    /// <summary>The bits of a word whose XOR is one bit of the result.</summary>
    private static int MatrixRow(Func<int, int> map, int resultBit) =>
        Enumerable.Range(0, 7).Sum(bit => ((map(1 << bit) >> resultBit) & 1) << bit);

    private static Vector256<byte> Table(Func<int, int> entry) => Vector256.Create(ByteTable.Create(32, entry));
}
