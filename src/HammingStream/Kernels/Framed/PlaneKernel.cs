using System.Numerics;
using System.Runtime.CompilerServices;
using HammingStream.Kernels.Lanes;

namespace HammingStream.Kernels.Framed;

/// <summary>
/// Converts between a body of four quarters and the seven bit planes p1 p2 p3 d1 d2 d3 d4 of the default code. Column i
/// of the planes holds the eight codewords of byte i of each quarter, so every operation works on whole registers.
/// </summary>
internal static unsafe class PlaneKernel
{
    public const int Quarters = 4;
    public const int Planes = 7;
    public const int Checks = 3;

    public static void Encode(ReadOnlySpan<byte> body, Span<byte> planes)
    {
        int length = PlaneLength(body, planes);
        fixed (byte* from = body, to = planes)
        {
            var loop = new Encoder(from, to);
            ILaneLoop.Sweep(ref loop, length);
        }
    }

    /// <returns>The number of codewords in which a bit was corrected.</returns>
    public static int Decode(ReadOnlySpan<byte> planes, Span<byte> body) => Decode(planes, body, columns: default, out _);

    /// <param name="planes">The planes as received.</param>
    /// <param name="body">Receives the corrected body.</param>
    /// <param name="columns">Receives the columns that had a correction, in order. It is empty, or has room for all.</param>
    /// <param name="columnCount">The number of those.</param>
    /// <returns>The number of codewords in which a bit was corrected.</returns>
    public static int Decode(ReadOnlySpan<byte> planes, Span<byte> body, Span<int> columns, out int columnCount)
    {
        int length = PlaneLength(body, planes);
        ArgumentOutOfRangeException.ThrowIfLessThan(columns.IsEmpty ? length : columns.Length, length);
        fixed (byte* from = planes, to = body)
        fixed (int* list = columns)
        {
            var loop = new Decoder(from, to, list, syndromes: false);
            ILaneLoop.Sweep(ref loop, length);
            columnCount = loop.Columns;
            return loop.Corrections;
        }
    }

    /// <summary>Writes each codeword's syndrome where decoding writes its nibble.</summary>
    /// <returns>The number of syndromes that are not zero.</returns>
    public static int GetSyndromes(ReadOnlySpan<byte> planes, Span<byte> syndromes)
    {
        int length = PlaneLength(syndromes, planes);
        fixed (byte* from = planes, to = syndromes)
        {
            var loop = new Decoder(from, to, columns: null, syndromes: true);
            ILaneLoop.Sweep(ref loop, length);
            return loop.Corrections;
        }
    }

    /// <summary>Writes three planes, which hold the results of the checks of p1, p2 and p3.</summary>
    public static void GetChecks(ReadOnlySpan<byte> planes, Span<byte> checks)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual((long)planes.Length * Checks, (long)checks.Length * Planes);
        fixed (byte* from = planes, to = checks)
        {
            var loop = new Checker(from, to);
            ILaneLoop.Sweep(ref loop, checks.Length / Checks);
        }
    }

    private static int PlaneLength(ReadOnlySpan<byte> body, ReadOnlySpan<byte> planes)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual((long)planes.Length * Quarters, (long)body.Length * Planes);
        return body.Length / Quarters;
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
            byte* from = body + start, to = planes + start;
            for (; start + T.Size <= end; start += T.Size, from += T.Size, to += T.Size)
            {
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

            return start;
        }
    }

    private readonly struct Checker(byte* planes, byte* checks) : ILaneLoop
    {
        [MethodImpl(Compile.Loop)]
        public nint Run<T>(nint start, nint end)
            where T : struct, ILanes<T>
        {
            for (byte* from = planes + start, to = checks + start; start + T.Size <= end; start += T.Size, from += T.Size, to += T.Size)
            {
                T d1 = T.Load(from + (3 * end)), d2 = T.Load(from + (4 * end)), d3 = T.Load(from + (5 * end)), d4 = T.Load(from + (6 * end));
                (T.Load(from) ^ d2 ^ d3 ^ d4).Store(to);
                (T.Load(from + end) ^ d1 ^ d3 ^ d4).Store(to + end);
                (T.Load(from + (2 * end)) ^ d1 ^ d2 ^ d4).Store(to + (2 * end));
            }

            return start;
        }
    }

    private struct Decoder(byte* planes, byte* body, int* columns, bool syndromes) : ILaneLoop
    {
        public int Corrections;
        public int Columns;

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
                T s1 = T.Load(from) ^ d2 ^ d3 ^ d4, s2 = T.Load(from + end) ^ d1 ^ d3 ^ d4, s3 = T.Load(from + (2 * end)) ^ d1 ^ d2 ^ d4;
                T hit = s1 | s2 | s3;
                if (!hit.IsZero)
                {
                    // Syndrome 7 names d4. Syndromes 3, 5 and 6, with just two checks set, name d1, d2 and d3.
                    T all = s1 & s2 & s3;
                    d1 ^= (s2 & s3) ^ all;
                    d2 ^= (s1 & s3) ^ all;
                    d3 ^= (s1 & s2) ^ all;
                    d4 ^= all;
                    Count(hit, start, alreadyCounted: (int)(done - start));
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
        private void Count<T>(T hit, nint start, int alreadyCounted)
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
                Corrections += BitOperations.PopCount(lanes[word]);
            }

            if (columns != null)
            {
                for (ulong marks = hit.NonZeroBytes >> alreadyCounted << alreadyCounted; marks != 0; marks &= marks - 1)
                {
                    columns[Columns++] = (int)start + BitOperations.TrailingZeroCount(marks);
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
