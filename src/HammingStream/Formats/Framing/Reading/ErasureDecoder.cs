using System.Buffers;
using System.Numerics;
using HammingStream.Kernels.Framed;

namespace HammingStream.Formats.Framing.Reading;

/// <summary>
/// Decodes codewords in which some bits are known to be bad. Hamming(7,4) fills any two such erasures, and 28 of the 35
/// sets of three, where it corrects only one error that it must find. See docs/internals/correction.md.
/// </summary>
internal static class ErasureDecoder
{
    // A mask has a bit for each plane, with p1 the lowest, and so has a word in this class.
    private const int Masks = 1 << PlaneKernel.Planes;
    private const int PlaneBits = Masks - 1;

    /// <summary>Set in a column's mask if its run is so long that it could not be real data, however well it decodes.</summary>
    private const int SurelyBlank = 0x80;

    private const byte Ambiguous = 0xFF;

    /// <summary>By mask and word: the nibble of the one codeword that agrees with the bits not erased.</summary>
    private static readonly byte[] Nibbles = ListNibbles();

    /// <summary>A run of this length can wipe six planes of a column, and so leave zero syndromes by chance.</summary>
    public static int SurelyBlankLength(int planeLength) => ((PlaneKernel.Planes - 2) * planeLength) + 1;

    /// <summary>Puts right the bytes of <paramref name="body"/> that the erased runs have spoilt, where it can.</summary>
    /// <param name="planes">The planes as received.</param>
    /// <param name="erased">Runs in the planes that look blank.</param>
    /// <param name="body">The ordinary decoding of the planes.</param>
    /// <param name="doubts">Empty, or a bit for each byte of the body, which is set for those that stay ambiguous.</param>
    public static void Fill(ReadOnlySpan<byte> planes, List<ByteRange> erased, Span<byte> body, Span<byte> doubts)
    {
        int planeLength = planes.Length / PlaneKernel.Planes;
        byte[] masks = ArrayPool<byte>.Shared.Rent(planeLength);
        MarkColumns(erased, masks.AsSpan(0, planeLength));
        for (int column = 0; column < planeLength; column++)
        {
            if (masks[column] == 0)
            {
                continue;
            }

            PlaneColumn received = PlaneColumn.Read(planes, column);
            if (!IsOrdinaryDecodingRight(received, masks[column]))
            {
                FillColumn(received, masks[column] & PlaneBits, column, body, doubts);
            }
        }

        ArrayPool<byte>.Shared.Return(masks);
    }

    private static void MarkColumns(List<ByteRange> erased, Span<byte> masks)
    {
        masks.Clear();
        foreach (ByteRange run in erased)
        {
            int certainty = run.Length >= SurelyBlankLength(masks.Length) ? SurelyBlank : 0;
            for (int plane = run.Start / masks.Length; plane * masks.Length < run.End; plane++)
            {
                int planeStart = plane * masks.Length;
                int end = Math.Min(run.End - planeStart, masks.Length);
                for (int column = Math.Max(run.Start - planeStart, 0); column < end; column++)
                {
                    masks[column] |= (byte)((1 << plane) | certainty);
                }
            }
        }
    }

    /// <summary>Real zeros look like blanks. They give themselves away by decoding cleanly.</summary>
    private static bool IsOrdinaryDecodingRight(PlaneColumn received, int mask)
    {
        if ((mask & SurelyBlank) != 0)
        {
            return false;
        }

        // One flipped bit among real zeros must not cost the column, unless filling has a better answer.
        int corrections = BitOperations.PopCount(received.FailedLanes);
        bool canBeFilled = Nibbles[mask * Masks] != Ambiguous;
        return corrections == 0 || (corrections == 1 && !canBeFilled);
    }

    private static void FillColumn(PlaneColumn received, int mask, int column, Span<byte> body, Span<byte> doubts)
    {
        ReadOnlySpan<byte> nibbles = Nibbles.AsSpan(mask * Masks, Masks);
        ulong words = received.Transposed;
        int planeLength = body.Length / PlaneKernel.Quarters;
        for (int quarter = 0; quarter < PlaneKernel.Quarters; quarter++)
        {
            byte high = nibbles[(byte)(words >> (8 * (7 - quarter)))];
            byte low = nibbles[(byte)(words >> (8 * (3 - quarter)))];
            int index = (quarter * planeLength) + column;
            if (high != Ambiguous && low != Ambiguous)
            {
                body[index] = (byte)((high << 4) | low);
            }
            else if (!doubts.IsEmpty)
            {
                Bitmap.Set(doubts, index);
            }
        }
    }

    private static byte[] ListNibbles()
    {
        byte[] nibbles = new byte[Masks * Masks];
        int[] codewords = [.. Enumerable.Range(0, 16).Select(WordOf)];
        for (int mask = 0; mask < Masks; mask++)
        {
            for (int word = 0; word < Masks; word++)
            {
                nibbles[(mask * Masks) + word] = FindOnlyMatch(codewords, word, mask);
            }
        }

        return nibbles;
    }

    private static int WordOf(int nibble) =>
        (byte)(PlaneColumn.Encode((byte)(nibble << 4), quarter: 0).Transposed >> (8 * 7));

    private static byte FindOnlyMatch(int[] codewords, int word, int mask)
    {
        int matches = 0;
        int match = 0;
        for (int nibble = 0; nibble < codewords.Length; nibble++)
        {
            if (((codewords[nibble] ^ word) & ~mask) == 0)
            {
                matches++;
                match = nibble;
            }
        }

        return matches == 1 ? (byte)match : Ambiguous;
    }
}
