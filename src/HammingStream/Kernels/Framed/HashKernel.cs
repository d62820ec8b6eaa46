using System.Buffers.Binary;
using System.IO.Hashing;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace HammingStream.Kernels.Framed;

/// <summary>
/// The 64-bit XXH3 hash with seed 0. <see cref="XxHash3"/> works 256 bits at a time, which made it a quarter of the cost
/// of a frame that has a correction. With AVX-512, a long message's eight accumulators fit one register.
/// </summary>
internal static unsafe class HashKernel
{
    private const int Stripe = 64;
    private const int StripesPerBlock = 16;
    private const int Block = Stripe * StripesPerBlock;

    // Where in the secret each use of it starts, as the algorithm lays down.
    private const int ScrambleKey = 128;
    private const int LastStripeKey = 121;
    private const int MergeKey = 11;

    private const uint Prime32 = 0x9E37_79B1;
    private const ulong Prime64 = 0x9E37_79B1_85EB_CA87;

    private static readonly byte[] Secret = Convert.FromHexString(
        "B8FE6C3923A44BBE7C01812CF721AD1CDED46DE9839097DB7240A4A4B7B3671FCB79E64ECCC0E578825AD07DCCFF7221"
        + "B8084674F743248EE03590E6813A264C3C2852BB91C300CB88D0658B1B532EA371644897A20DF94E3819EF46A9DEACD8"
        + "A8FA763FE39C343FF9DCBBC7C70B4F1D8A51E04BCDB45931C89F7EC9D9787364EAC5AC8334D3EBC3C581A0FFFA1363EB"
        + "170DDD51B7F0DA49D316552629D4689E2B16BE587D47A1FC8FF8B8D17AD031CE45CB3A8F95160428AFD7FBCABB4B407E");

    public static ulong Compute(ReadOnlySpan<byte> message) =>
        Avx512F.IsSupported && message.Length >= Block ? ComputeWide(message) : XxHash3.HashToUInt64(message);

    [MethodImpl(Compile.Loop)]
    private static ulong ComputeWide(ReadOnlySpan<byte> message)
    {
        Vector512<ulong> sums = Vector512.Create(
            0xC2B2_AE3D, Prime64, 0xC2B2_AE3D_27D4_EB4F, 0x1656_67B1_9E37_79F9,
            0x85EB_CA77_C2B2_AE63, 0x85EB_CA77, 0x27D4_EB2F_1656_67C5, Prime32);
        fixed (byte* start = message, secret = Secret)
        {
            // The last byte always goes in a stripe of its own, which may overlap the one before.
            byte* from = start;
            for (int blocks = (message.Length - 1) / Block; blocks > 0; blocks--, from += Block)
            {
                sums = Scramble(sums + Accumulate(from, secret, StripesPerBlock), secret + ScrambleKey);
            }

            sums += Accumulate(from, secret, (message.Length - 1) % Block / Stripe);
            sums += Accumulate(start + message.Length - Stripe, secret + LastStripeKey, stripes: 1);
        }

        return Merge(sums, message.Length);
    }

    // Each accumulator gains the product of its keyed word's halves, and its neighbour's word as it is. Addition
    // commutes, so the words are added up first and change places once.
    [MethodImpl(Compile.Inline)]
    private static Vector512<ulong> Accumulate(byte* from, byte* key, int stripes)
    {
        Vector512<ulong> products = default;
        Vector512<ulong> words = default;
        for (; stripes > 0; stripes--, from += Stripe, key += sizeof(ulong))
        {
            Vector512<ulong> data = Vector512.Load((ulong*)from);
            Vector512<ulong> keyed = data ^ Vector512.Load((ulong*)key);
            products += Avx512F.Multiply(keyed.AsUInt32(), (keyed >> 32).AsUInt32());
            words += data;
        }

        return products + Avx512F.Shuffle(words.AsUInt32(), 0b01_00_11_10).AsUInt64();
    }

    [MethodImpl(Compile.Inline)]
    private static Vector512<ulong> Scramble(Vector512<ulong> sums, byte* key) =>
        (sums ^ (sums >> 47) ^ Vector512.Load((ulong*)key)) * Prime32;

    private static ulong Merge(Vector512<ulong> sums, int length)
    {
        ulong hash = (ulong)length * Prime64;
        for (int index = 0; index < Vector512<ulong>.Count; index += 2)
        {
            ulong high = Math.BigMul(sums[index] ^ MergeWord(index), sums[index + 1] ^ MergeWord(index + 1), out ulong low);
            hash += high ^ low;
        }

        hash = (hash ^ (hash >> 37)) * 0x1656_6791_9E37_79F9;
        return hash ^ (hash >> 32);
    }

    private static ulong MergeWord(int index) =>
        BinaryPrimitives.ReadUInt64LittleEndian(Secret.AsSpan(MergeKey + (index * sizeof(ulong))));
}
