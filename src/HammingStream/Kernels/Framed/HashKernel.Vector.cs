using System.Buffers.Binary;
using System.IO.Hashing;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using HammingStream.Kernels.Lanes;

namespace HammingStream.Kernels.Framed;

/// <summary>
/// The 64-bit XXH3 hash with seed 0. Long messages have a loop of their own, which beats <see cref="XxHash3"/> in three
/// ways: it is optimised from the first call, it asks for memory ahead, and with AVX-512 it takes a stripe at once.
/// </summary>
internal static unsafe partial class HashKernel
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

    private static readonly ulong[] FirstSums =
    [
        0xC2B2_AE3D, Prime64, 0xC2B2_AE3D_27D4_EB4F, 0x1656_67B1_9E37_79F9,
        0x85EB_CA77_C2B2_AE63, 0x85EB_CA77, 0x27D4_EB2F_1656_67C5, Prime32,
    ];

    public static ulong Compute(ReadOnlySpan<byte> message)
    {
        if (message.Length < Block || !Avx2.IsSupported)
        {
            return XxHash3.HashToUInt64(message);
        }

        Span<ulong> sums = stackalloc ulong[Stripe / sizeof(ulong)];
        FirstSums.CopyTo(sums);
        fixed (byte* from = message, secret = Secret)
        fixed (ulong* to = sums)
        {
            if (Avx512F.IsSupported)
            {
                AddMessage<Lanes512>((byte*)to, from, message.Length, secret);
            }
            else
            {
                AddMessage<Lanes256>((byte*)to, from, message.Length, secret);
            }
        }

        return Merge(sums, message.Length);
    }

    // Only neighbours among the eight accumulators affect each other, so a narrow register takes them a part at a time.
    [MethodImpl(Compile.Loop)]
    private static void AddMessage<T>(byte* sums, byte* message, int length, byte* secret)
        where T : struct, IArithmeticLanes<T>
    {
        // The last byte always goes in a stripe of its own, which may overlap the one before.
        byte* from = message;
        for (int blocks = (length - 1) / Block; blocks > 0; blocks--, from += Block)
        {
            for (nint part = 0; part < Stripe; part += T.Size)
            {
                T total = T.Load(sums + part) + Accumulate<T>(from + part, secret + part, StripesPerBlock);
                Scramble(total, secret + ScrambleKey + part).Store(sums + part);
            }
        }

        for (nint part = 0; part < Stripe; part += T.Size)
        {
            T rest = Accumulate<T>(from + part, secret + part, (length - 1) % Block / Stripe);
            T last = Accumulate<T>(message + length - Stripe + part, secret + LastStripeKey + part, stripes: 1);
            (T.Load(sums + part) + rest + last).Store(sums + part);
        }
    }

    // Each accumulator gains the product of its keyed word's halves, and its neighbour's word as it is. Addition
    // commutes, so the words are added up first and change places once.
    [MethodImpl(Compile.Inline)]
    private static T Accumulate<T>(byte* from, byte* key, int stripes)
        where T : struct, IArithmeticLanes<T>
    {
        T products = default;
        T words = default;
        for (; stripes > 0; stripes--, from += Stripe, key += sizeof(ulong))
        {
            Sse.Prefetch0(from + (2 * Block));
            T data = T.Load(from);
            T keyed = data ^ T.Load(key);
            products += keyed.MultiplyLowHalves(keyed >> 32);
            words += data;
        }

        return products + words.SwapNeighbours();
    }

    [MethodImpl(Compile.Inline)]
    private static T Scramble<T>(T sums, byte* key)
        where T : struct, IArithmeticLanes<T>
    {
        T mixed = sums ^ (sums >> 47) ^ T.Load(key);
        T prime = T.RepeatElement(Prime32);
        return mixed.MultiplyLowHalves(prime) + ((mixed >> 32).MultiplyLowHalves(prime) << 32);
    }

    private static ulong Merge(ReadOnlySpan<ulong> sums, int length)
    {
        ulong hash = (ulong)length * Prime64;
        for (int index = 0; index < sums.Length; index += 2)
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
