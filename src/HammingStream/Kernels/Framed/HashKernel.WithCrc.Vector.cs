using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using HammingStream.Kernels.Lanes;

namespace HammingStream.Kernels.Framed;

// The CRC waits on the carry-less multiplier, which the hash does not use. So in one loop, the hash costs little more.
//
//   message:  | lead | block | block | ... | rest |
//   hash:            | one loop for both   |    |
//   CRC:      |      |                     |      |
internal static unsafe partial class HashKernel
{
    private const int FewestBytesWithCrc = 4 * Block;

    /// <summary>Takes the hash of part of a message and the CRC of all of it, if one pass is faster than two.</summary>
    /// <param name="message">The message.</param>
    /// <param name="start">Where the part to hash starts. It leaves out at most 64 bytes at each end.</param>
    /// <param name="length">The length of that part.</param>
    /// <param name="hash">The hash.</param>
    /// <param name="crc">The CRC.</param>
    public static bool TryComputeWithCrc(
        ReadOnlySpan<byte> message, int start, int length, out ulong hash, out ulong crc)
    {
        // With AVX-512, each has a wider loop of its own.
        if (message.Length < FewestBytesWithCrc || !Avx2.IsSupported || !Pclmulqdq.IsSupported || Avx512F.IsSupported)
        {
            hash = 0;
            crc = 0;
            return false;
        }

        hash = Pclmulqdq.V256.IsSupported
            ? ComputeWithCrc<Lanes256>(message, start, length, VectorCrcKernel.Shifts256, out crc)
            : ComputeWithCrc<Lanes128>(message, start, length, VectorCrcKernel.Shifts128, out crc);
        return true;
    }

    [SkipLocalsInit]
    private static ulong ComputeWithCrc<T>(
        ReadOnlySpan<byte> message, int start, int length, Vector128<byte> shifts, out ulong crc)
        where T : struct, ICarrylessLanes<T>
    {
        int blocks = (length - 1) / Block;
        int restStart = start + (blocks * Block);
        ReadOnlySpan<byte> rest = message[restStart..];

        // This short message has the same CRC as the long one, once the blocks are folded into its first part.
        int foldedLength = VectorCrcKernel.Registers * T.Size;
        Span<byte> folded = stackalloc byte[foldedLength + Block + Stripe];
        folded[..foldedLength].Clear();
        message[..start].CopyTo(folded[(foldedLength - start)..]);
        rest.CopyTo(folded[foldedLength..]);

        Span<ulong> sums = stackalloc ulong[Stripe / sizeof(ulong)];
        FirstSums.CopyTo(sums);
        fixed (byte* from = message, secret = Secret, remainders = folded)
        fixed (ulong* to = sums)
        {
            AddAndFoldBlocks((byte*)to, remainders, from + start, blocks, secret, T.Repeat(shifts));
            AddMessage<Lanes256>((byte*)to, from + restStart, length - (blocks * Block), secret);
        }

        crc = CrcKernel.Compute(folded[..(foldedLength + rest.Length)]);
        return Merge(sums, length);
    }

    [MethodImpl(Compile.Loop)]
    private static void AddAndFoldBlocks<T>(byte* sums, byte* remainders, byte* from, int blocks, byte* secret, T shifts)
        where T : struct, ICarrylessLanes<T>
    {
        T reverse = VectorCrcKernel.Reversal<T>();
        T a = T.Load(remainders).Shuffle(reverse);
        T b = T.Load(remainders + T.Size).Shuffle(reverse);
        T c = T.Load(remainders + (2 * T.Size)).Shuffle(reverse);
        T d = T.Load(remainders + (3 * T.Size)).Shuffle(reverse);
        Lanes256 low = Lanes256.Load(sums);
        Lanes256 high = Lanes256.Load(sums + Lanes256.Size);
        for (; blocks > 0; blocks--)
        {
            byte* key = secret;
            for (byte* end = from + Block; from < end;)
            {
                a = a.CarrylessMultiplyAndAdd(shifts) ^ T.Load(from).Shuffle(reverse);
                b = b.CarrylessMultiplyAndAdd(shifts) ^ T.Load(from + T.Size).Shuffle(reverse);
                c = c.CarrylessMultiplyAndAdd(shifts) ^ T.Load(from + (2 * T.Size)).Shuffle(reverse);
                d = d.CarrylessMultiplyAndAdd(shifts) ^ T.Load(from + (3 * T.Size)).Shuffle(reverse);
                for (int stripe = 0; stripe < VectorCrcKernel.Registers * T.Size / Stripe; stripe++)
                {
                    low += HalfStripe(from, key);
                    high += HalfStripe(from + Lanes256.Size, key + Lanes256.Size);
                    from += Stripe;
                    key += sizeof(ulong);
                }
            }

            low = Scramble(low, secret + ScrambleKey);
            high = Scramble(high, secret + ScrambleKey + Lanes256.Size);
        }

        low.Store(sums);
        high.Store(sums + Lanes256.Size);
        a.Shuffle(reverse).Store(remainders);
        b.Shuffle(reverse).Store(remainders + T.Size);
        c.Shuffle(reverse).Store(remainders + (2 * T.Size));
        d.Shuffle(reverse).Store(remainders + (3 * T.Size));
    }

    /// <summary>What half a stripe adds to its four accumulators, as in <see cref="Accumulate"/>.</summary>
    [MethodImpl(Compile.Inline)]
    private static Lanes256 HalfStripe(byte* from, byte* key)
    {
        Lanes256 data = Lanes256.Load(from);
        Lanes256 keyed = data ^ Lanes256.Load(key);
        return keyed.MultiplyLowHalves(keyed >> 32) + data.SwapNeighbours();
    }
}
