using System.Numerics;
using HammingStream.Code;

namespace HammingStream.Formats.Framing.Finding;

/// <summary>
/// Data can be crafted to spell, inside the planes of the frame that carries it, a frame with the carrier's own offset
/// and previous CRC. This tells that from a real frame behind stray bytes that happen to start like a header.
/// </summary>
internal static class NestedFrameDetector
{
    // Of the 14 bits compared. A carrier with a flip or two still counts, and stray bytes pass once in 90.
    private const int MostDifferences = 2;

    // The lanes of a column that belong to the first quarter of the body.
    private const int HighLane = 0x80;
    private const int LowLane = 0x08;

    /// <summary>
    /// Whether <paramref name="inner"/> lies in <paramref name="outer"/>, whose first plane fits the same fields.
    /// </summary>
    public static bool IsNested(in Window window, FrameExtent outer, FrameExtent inner, FrameFields fields)
    {
        long firstPlane = outer.Start + Delimiter.Length;
        if (inner.Start < firstPlane + FrameFields.ShortLength || inner.End >= outer.End)
        {
            return false;
        }

        // The flags may differ, and so may the version. Both versions end their fields with the same 16 bits.
        ReadOnlySpan<byte> plane = window.From(firstPlane);
        int inOffset = Differences(plane[1..FrameFields.PreviousAt], (ulong)fields.Offset);
        int ifShort = Differences(plane[..FrameFields.ShortLength][^sizeof(ushort)..], fields.Previous);
        int ifLong = Differences(plane[..FrameFields.LongLength][^sizeof(ushort)..], fields.Previous);
        return inOffset + Math.Min(ifShort, ifLong) <= MostDifferences;
    }

    /// <summary>Compares columns of the first plane with those that a number's low bytes would give.</summary>
    private static int Differences(ReadOnlySpan<byte> columns, ulong number)
    {
        int differences = 0;
        for (int index = columns.Length - 1; index >= 0; index--, number >>= 8)
        {
            byte value = (byte)number;
            int expected = (FirstParity(value >> 4) * HighLane) | (FirstParity(value & 15) * LowLane);
            differences += BitOperations.PopCount((uint)((columns[index] ^ expected) & (HighLane | LowLane)));
        }

        return differences;
    }

    private static int FirstParity(int nibble) => CodeTables.Default.Matrix.Codewords[nibble] >> 6;
}
