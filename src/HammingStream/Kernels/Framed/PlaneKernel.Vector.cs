using System.Numerics;
using System.Runtime.CompilerServices;
using HammingStream.Kernels.Lanes;

namespace HammingStream.Kernels.Framed;

internal static unsafe partial class PlaneKernel
{
    [MethodImpl(Compile.Inline)]
    private static void EncodeColumns(byte* body, byte* planes, int length)
    {
        var loop = new Encoder(body, planes);
        ILaneLoop.Sweep(ref loop, length);
    }

    [MethodImpl(Compile.Inline)]
    private static Hits DecodeColumns(byte* planes, byte* body, int length, bool syndromes, Hits hits)
    {
        var loop = new Decoder(planes, body, syndromes) { Hits = hits };
        ILaneLoop.Sweep(ref loop, length);
        return loop.Hits;
    }

    [MethodImpl(Compile.Inline)]
    private static void CheckColumns(byte* planes, byte* failures, int length)
    {
        var loop = new Checker(planes, failures);
        ILaneLoop.Sweep(ref loop, length);
    }

    // Each half of a byte, before and after. The transpose is its own inverse.
    //   a: a1 a2 a3 a4        a1 b1 c1 d1
    //   b: b1 b2 b3 b4   ->   a2 b2 c2 d2
    //   c: c1 c2 c3 c4        a3 b3 c3 d3
    //   d: d1 d2 d3 d4        a4 b4 c4 d4
    [MethodImpl(Compile.Inline)]
    private static void Transpose<T>(ref T a, ref T b, ref T c, ref T d, T pairs, T singles)
        where T : struct, ILanes<T>
    {
        T ac = T.Select(pairs, a, c >> 2), ca = T.Select(pairs, a << 2, c);
        T bd = T.Select(pairs, b, d >> 2), db = T.Select(pairs, b << 2, d);
        a = T.Select(singles, ac, bd >> 1);
        b = T.Select(singles, ac << 1, bd);
        c = T.Select(singles, ca, db >> 1);
        d = T.Select(singles, ca << 1, db);
    }

    private readonly struct Encoder(byte* body, byte* planes) : ILaneLoop
    {
        [MethodImpl(Compile.Loop)]
        public nint Run<T>(nint start, nint end)
            where T : struct, ILanes<T>
        {
            T pairs = T.Repeat(0xCC), singles = T.Repeat(0xAA);
            if (end < T.Size)
            {
                return start;
            }

            // As in the decoder, the last register overlaps the one before.
            byte* source = body, destination = planes;
            for (nint done = start; done < end; done = start + T.Size)
            {
                start = Math.Min(done, end - T.Size);
                byte* from = source + start, to = destination + start;
                T d1 = T.Load(from), d2 = T.Load(from + end), d3 = T.Load(from + (2 * end)), d4 = T.Load(from + (3 * end));
                Transpose(ref d1, ref d2, ref d3, ref d4, pairs, singles);
                (d2 ^ d3 ^ d4).Store(to);
                (d1 ^ d3 ^ d4).Store(to + end);
                (d1 ^ d2 ^ d4).Store(to + (2 * end));
                d1.Store(to + (3 * end));
                d2.Store(to + (4 * end));
                d3.Store(to + (5 * end));
                d4.Store(to + (6 * end));
            }

            return end;
        }
    }

    private readonly struct Checker(byte* planes, byte* failures) : ILaneLoop
    {
        [MethodImpl(Compile.Loop)]
        public nint Run<T>(nint start, nint end)
            where T : struct, ILanes<T>
        {
            for (byte* from = planes + start, to = failures + start; start + T.Size <= end; start += T.Size, from += T.Size, to += T.Size)
            {
                T d1 = T.Load(from + (3 * end)), d2 = T.Load(from + (4 * end)), d3 = T.Load(from + (5 * end)), d4 = T.Load(from + (6 * end));
                T s1 = T.Load(from) ^ d2 ^ d3 ^ d4;
                T s2 = T.Load(from + end) ^ d1 ^ d3 ^ d4;
                T s3 = T.Load(from + (2 * end)) ^ d1 ^ d2 ^ d4;
                (s1 | s2 | s3).Store(to);
            }

            return start;
        }
    }

    private struct Decoder(byte* planes, byte* body, bool syndromes) : ILaneLoop
    {
        public Hits Hits;

        [MethodImpl(Compile.Loop)]
        public nint Run<T>(nint start, nint end)
            where T : struct, ILanes<T>
        {
            T pairs = T.Repeat(0xCC), singles = T.Repeat(0xAA);
            if (end < T.Size)
            {
                return start;
            }

            byte* source = planes, destination = body;
            bool wantsSyndromes = syndromes;

            // The last register overlaps the one before, which is cheaper than narrower ones for what is left.
            for (nint done = start; done < end; done = start + T.Size)
            {
                start = Math.Min(done, end - T.Size);
                byte* from = source + start, to = destination + start;
                T d1 = T.Load(from + (3 * end)), d2 = T.Load(from + (4 * end)), d3 = T.Load(from + (5 * end)), d4 = T.Load(from + (6 * end));
                T s1 = T.Load(from) ^ d2 ^ d3 ^ d4;
                T s2 = T.Load(from + end) ^ d1 ^ d3 ^ d4;
                T s3 = T.Load(from + (2 * end)) ^ d1 ^ d2 ^ d4;
                T hit = s1 | s2 | s3;
                if (!hit.IsZero)
                {
                    // Syndrome 7 names d4. Syndromes 3, 5 and 6, with just two checks set, name d1, d2 and d3.
                    T all = s1 & s2 & s3;
                    d1 ^= (s2 & s3) ^ all;
                    d2 ^= (s1 & s3) ^ all;
                    d3 ^= (s1 & s2) ^ all;
                    d4 ^= all;
                    Count(hit, (int)start, alreadyCounted: (int)(done - start));
                }

                if (wantsSyndromes)
                {
                    (d1, d2, d3, d4) = (default, s1, s2, s3);
                }

                Transpose(ref d1, ref d2, ref d3, ref d4, pairs, singles);
                d1.Store(to);
                d2.Store(to + end);
                d3.Store(to + (2 * end));
                d4.Store(to + (3 * end));
            }

            return end;
        }

        [MethodImpl(Compile.Inline)]
        private void Count<T>(T hit, int firstColumn, int alreadyCounted)
            where T : struct, ILanes<T>
        {
            Register lanes = default;
            hit.Store((byte*)&lanes);
            for (int index = 0; index < alreadyCounted; index++)
            {
                ((byte*)&lanes)[index] = 0;
            }

            for (int word = 0; word * sizeof(ulong) < T.Size; word++)
            {
                Hits.Corrections += BitOperations.PopCount(lanes[word]);
            }

            for (int word = 0; Hits.HasList && word * sizeof(ulong) < T.Size; word++)
            {
                if (lanes[word] != 0)
                {
                    int offset = word * sizeof(ulong);
                    Hits.List((byte*)&lanes + offset, firstColumn + offset, Math.Min(T.Size, sizeof(ulong)));
                }
            }
        }
    }

    [InlineArray(8)]
    private struct Register
    {
        private ulong _word;
    }
}
