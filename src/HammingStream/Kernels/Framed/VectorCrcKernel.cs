using System.IO.Hashing;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using HammingStream.Kernels.Lanes;

namespace HammingStream.Kernels.Framed;

/// <summary>
/// CRC-64/ECMA-182 by <see cref="Crc64"/>, which works 128 bits at a time. With wider carry-less multiplication, a
/// long message is first folded into a short one with the same remainder.
/// </summary>
internal static unsafe class VectorCrcKernel
{
    public const int Registers = 4;
    private const int FewestFoldedBytes = 1024;

    public static readonly Vector128<byte> Shifts128 = ShiftsFor(Registers * Lanes128.Size);
    public static readonly Vector128<byte> Shifts256 = ShiftsFor(Registers * Lanes256.Size);
    private static readonly Vector128<byte> Shifts512 = ShiftsFor(Registers * Lanes512.Size);

    /// <summary>Without carry-less multiplication, <see cref="Crc64"/> takes a byte at a time.</summary>
    public static bool IsSupported => Pclmulqdq.IsSupported || System.Runtime.Intrinsics.Arm.Aes.IsSupported;

    public static ulong Compute(ReadOnlySpan<byte> message)
    {
        if (Pclmulqdq.V512.IsSupported && Avx512BW.IsSupported && message.Length >= FewestFoldedBytes)
        {
            return FoldAndCompute<Lanes512>(message, Shifts512);
        }

        if (Pclmulqdq.V256.IsSupported && Avx2.IsSupported && message.Length >= FewestFoldedBytes)
        {
            return FoldAndCompute<Lanes256>(message, Shifts256);
        }

        return Crc64.HashToUInt64(message);
    }

    /// <summary>Shuffled by this, each 16 bytes are a polynomial whose highest terms came first.</summary>
    [MethodImpl(Compile.Inline)]
    public static T Reversal<T>()
        where T : struct, ICarrylessLanes<T> => T.Repeat(Vector128.Create((byte)15) - Vector128<byte>.Indices);

    [MethodImpl(Compile.Loop)]
    [SkipLocalsInit]
    private static ulong FoldAndCompute<T>(ReadOnlySpan<byte> message, Vector128<byte> blockShifts)
        where T : struct, ICarrylessLanes<T>
    {
        // Leading zeros leave this CRC unchanged, so the odd bytes go first, at the end of a block of zeros.
        int blockLength = Registers * T.Size;
        byte* folded = stackalloc byte[blockLength];
        var block = new Span<byte>(folded, blockLength);
        int odd = message.Length % blockLength;
        block.Clear();
        message[..odd].CopyTo(block[(blockLength - odd)..]);

        T reverse = Reversal<T>();
        T shifts = T.Repeat(blockShifts);
        T a = T.Load(folded).Shuffle(reverse);
        T b = T.Load(folded + T.Size).Shuffle(reverse);
        T c = T.Load(folded + (2 * T.Size)).Shuffle(reverse);
        T d = T.Load(folded + (3 * T.Size)).Shuffle(reverse);
        fixed (byte* start = message)
        {
            for (byte* from = start + odd, end = start + message.Length; from < end; from += blockLength)
            {
                a = a.CarrylessMultiplyAndAdd(shifts) ^ T.Load(from).Shuffle(reverse);
                b = b.CarrylessMultiplyAndAdd(shifts) ^ T.Load(from + T.Size).Shuffle(reverse);
                c = c.CarrylessMultiplyAndAdd(shifts) ^ T.Load(from + (2 * T.Size)).Shuffle(reverse);
                d = d.CarrylessMultiplyAndAdd(shifts) ^ T.Load(from + (3 * T.Size)).Shuffle(reverse);
            }
        }

        a.Shuffle(reverse).Store(folded);
        b.Shuffle(reverse).Store(folded + T.Size);
        c.Shuffle(reverse).Store(folded + (2 * T.Size));
        d.Shuffle(reverse).Store(folded + (3 * T.Size));
        return Crc64.HashToUInt64(block);
    }

    /// <summary>The factors that move each half of a polynomial one block on, modulo the CRC's.</summary>
    private static Vector128<byte> ShiftsFor(int blockLength) =>
        Vector128.Create(PowerOfX(blockLength * 8), PowerOfX((blockLength * 8) + 64)).AsByte();

    private static ulong PowerOfX(int exponent) => Enumerable.Range(0, exponent).Aggregate(1UL, (power, _) => CrcKernel.TimesX(power));
}
