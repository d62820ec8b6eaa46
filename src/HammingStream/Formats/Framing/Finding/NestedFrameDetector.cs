using System.Buffers.Binary;
using System.Numerics;
using HammingStream.Code;

namespace HammingStream.Formats.Framing.Finding;

/// <summary>
/// Data can be crafted to spell, inside the planes of the frame that carries it, a frame with the carrier's own offset
/// and previous CRC. This tells that from a real frame behind stray bytes that happen to start like a header.
/// </summary>
internal static class NestedFrameDetector
{
    // Of the 14 bits compared. A carrier with a flip or two still counts, and stray bytes pass once in 150.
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
        if (inner.Start < firstPlane + FrameFields.Length || inner.End >= outer.End)
        {
            return false;
        }

        Span<byte> bytes = stackalloc byte[FrameFields.Length];
        BinaryPrimitives.WriteUInt64BigEndian(bytes, fields.Bits);
        ReadOnlySpan<byte> plane = window.From(firstPlane);
        int differences = 0;

        // The first byte holds the flags, which may differ.
        for (int index = 1; index < bytes.Length; index++)
        {
            int expected = (FirstParity(bytes[index] >> 4) * HighLane) | (FirstParity(bytes[index] & 15) * LowLane);
            differences += BitOperations.PopCount((uint)((plane[index] ^ expected) & (HighLane | LowLane)));
        }

        return differences <= MostDifferences;
    }

    private static int FirstParity(int nibble) => CodeTables.Default.Matrix.Codewords[nibble] >> 6;
}
