using System.Numerics;

namespace HammingStream.Kernels.Framed;

// Takes eight columns a step in ordinary integers. The last step overlaps the one before, and planes that are shorter
// than a step are padded. The transpose is drawn in the vector file. It is written out here, because Mono keeps a
// variable in memory once it has been passed by reference.
internal static unsafe partial class PlaneKernel
{
    private const ulong LowPairs = 0x3333_3333_3333_3333;
    private const ulong LowSingles = 0x5555_5555_5555_5555;

    private static void EncodeColumns(byte* body, byte* planes, int length)
    {
        if (length >= Word.Size)
        {
            EncodeWords(body, planes, length);
            return;
        }

        byte* paddedBody = stackalloc byte[Quarters * Word.Size];
        byte* paddedPlanes = stackalloc byte[Planes * Word.Size];
        Pad(body, paddedBody, Quarters, length);
        EncodeWords(paddedBody, paddedPlanes, Word.Size);
        Unpad(paddedPlanes, planes, Planes, length);
    }

    // Zeros are a codeword, so the padding adds no correction.
    private static Hits DecodeColumns(byte* planes, byte* body, int length, bool syndromes, Hits hits)
    {
        if (length >= Word.Size)
        {
            DecodeWords(planes, body, length, syndromes, ref hits);
        }
        else
        {
            byte* paddedPlanes = stackalloc byte[Planes * Word.Size];
            byte* paddedBody = stackalloc byte[Quarters * Word.Size];
            Pad(planes, paddedPlanes, Planes, length);
            DecodeWords(paddedPlanes, paddedBody, Word.Size, syndromes, ref hits);
            Unpad(paddedBody, body, Quarters, length);
        }

        return hits;
    }

    private static void CheckColumns(byte* planes, byte* failures, int length)
    {
        if (length >= Word.Size)
        {
            CheckWords(planes, failures, length);
            return;
        }

        byte* paddedPlanes = stackalloc byte[Planes * Word.Size];
        byte* paddedFailures = stackalloc byte[Word.Size];
        Pad(planes, paddedPlanes, Planes, length);
        CheckWords(paddedPlanes, paddedFailures, Word.Size);
        Unpad(paddedFailures, failures, count: 1, length);
    }

    private static void EncodeWords(byte* body, byte* planes, int length)
    {
        int last = length - Word.Size;
        for (int done = 0; done < length; done += Word.Size)
        {
            int start = done < last ? done : last;
            byte* from = body + start, to = planes + start;
            ulong d1 = Word.Load(from), d2 = Word.Load(from + length);
            ulong d3 = Word.Load(from + (2 * length)), d4 = Word.Load(from + (3 * length));

            ulong swapped = (d1 ^ (d3 >> 2)) & LowPairs;
            d1 ^= swapped;
            d3 ^= swapped << 2;
            swapped = (d2 ^ (d4 >> 2)) & LowPairs;
            d2 ^= swapped;
            d4 ^= swapped << 2;
            swapped = (d1 ^ (d2 >> 1)) & LowSingles;
            d1 ^= swapped;
            d2 ^= swapped << 1;
            swapped = (d3 ^ (d4 >> 1)) & LowSingles;
            d3 ^= swapped;
            d4 ^= swapped << 1;

            Word.Store(to, d2 ^ d3 ^ d4);
            Word.Store(to + length, d1 ^ d3 ^ d4);
            Word.Store(to + (2 * length), d1 ^ d2 ^ d4);
            Word.Store(to + (3 * length), d1);
            Word.Store(to + (4 * length), d2);
            Word.Store(to + (5 * length), d3);
            Word.Store(to + (6 * length), d4);
        }
    }

    private static void DecodeWords(byte* planes, byte* body, int length, bool syndromes, ref Hits hits)
    {
        int last = length - Word.Size;
        for (int done = 0; done < length; done += Word.Size)
        {
            int start = done < last ? done : last;
            byte* from = planes + start, to = body + start;
            ulong d1 = Word.Load(from + (3 * length)), d2 = Word.Load(from + (4 * length));
            ulong d3 = Word.Load(from + (5 * length)), d4 = Word.Load(from + (6 * length));
            ulong s1 = Word.Load(from) ^ d2 ^ d3 ^ d4;
            ulong s2 = Word.Load(from + length) ^ d1 ^ d3 ^ d4;
            ulong s3 = Word.Load(from + (2 * length)) ^ d1 ^ d2 ^ d4;
            if ((s1 | s2 | s3) != 0)
            {
                // Syndrome 7 names d4. Syndromes 3, 5 and 6, with just two checks set, name d1, d2 and d3.
                ulong all = s1 & s2 & s3;
                d1 ^= (s2 & s3) ^ all;
                d2 ^= (s1 & s3) ^ all;
                d3 ^= (s1 & s2) ^ all;
                d4 ^= all;
                Count(s1 | s2 | s3, start, alreadyCounted: done - start, ref hits);
            }

            if (syndromes)
            {
                d1 = 0;
                d2 = s1;
                d3 = s2;
                d4 = s3;
            }

            ulong swapped = (d1 ^ (d3 >> 2)) & LowPairs;
            d1 ^= swapped;
            d3 ^= swapped << 2;
            swapped = (d2 ^ (d4 >> 2)) & LowPairs;
            d2 ^= swapped;
            d4 ^= swapped << 2;

            swapped = (d1 ^ (d2 >> 1)) & LowSingles;
            Word.Store(to, d1 ^ swapped);
            Word.Store(to + length, d2 ^ (swapped << 1));
            swapped = (d3 ^ (d4 >> 1)) & LowSingles;
            Word.Store(to + (2 * length), d3 ^ swapped);
            Word.Store(to + (3 * length), d4 ^ (swapped << 1));
        }
    }

    private static void CheckWords(byte* planes, byte* failures, int length)
    {
        int last = length - Word.Size;
        for (int done = 0; done < length; done += Word.Size)
        {
            int start = done < last ? done : last;
            byte* from = planes + start, to = failures + start;
            ulong d1 = Word.Load(from + (3 * length)), d2 = Word.Load(from + (4 * length));
            ulong d3 = Word.Load(from + (5 * length)), d4 = Word.Load(from + (6 * length));
            ulong s1 = Word.Load(from) ^ d2 ^ d3 ^ d4;
            ulong s2 = Word.Load(from + length) ^ d1 ^ d3 ^ d4;
            ulong s3 = Word.Load(from + (2 * length)) ^ d1 ^ d2 ^ d4;
            Word.Store(to, s1 | s2 | s3);
        }
    }

    private static void Pad(byte* rows, byte* padded, int count, int length)
    {
        for (int row = 0; row < count; row++)
        {
            Word.Store(padded + (row * Word.Size), 0);
            Buffer.MemoryCopy(rows + (row * length), padded + (row * Word.Size), Word.Size, length);
        }
    }

    private static void Unpad(byte* padded, byte* rows, int count, int length)
    {
        for (int row = 0; row < count; row++)
        {
            Buffer.MemoryCopy(padded + (row * Word.Size), rows + (row * length), length, length);
        }
    }

    private static void Count(ulong hit, int firstColumn, int alreadyCounted, ref Hits hits)
    {
        for (int index = alreadyCounted; index < Word.Size; index++)
        {
            byte* column = (byte*)&hit + index;
            hits.Corrections += BitOperations.PopCount((uint)*column);

            // A column of padding is never hit, and the list has no room for it.
            if (hits.HasList && *column != 0)
            {
                hits.List(column, firstColumn + index, count: 1);
            }
        }
    }
}
