using System.Runtime.CompilerServices;

namespace HammingStream.Kernels.Framed;

/// <summary>
/// Converts between a body of four quarters and the seven bit planes p1 p2 p3 d1 d2 d3 d4 of the default code. Column i
/// of the planes holds the eight codewords of byte i of each quarter, so every operation works on whole registers.
/// </summary>
internal static unsafe partial class PlaneKernel
{
    public const int Quarters = 4;
    public const int Planes = 7;

    public static void Encode(ReadOnlySpan<byte> body, Span<byte> planes)
    {
        int length = PlaneLength(body, planes);
        fixed (byte* from = body, to = planes)
        {
            EncodeColumns(from, to, length);
        }
    }

    /// <returns>The number of codewords in which a bit was corrected.</returns>
    public static int Decode(ReadOnlySpan<byte> planes, Span<byte> body) =>
        Decode(planes, body, columns: default, out _);

    /// <summary>Decodes, and lists the columns in which it corrects a bit, in order.</summary>
    /// <param name="planes">The planes.</param>
    /// <param name="body">Receives the body.</param>
    /// <param name="columns">Room for the number of every column. If it is empty, nothing is listed.</param>
    /// <param name="listed">The number of columns listed.</param>
    /// <returns>The number of codewords in which a bit was corrected.</returns>
    public static int Decode(ReadOnlySpan<byte> planes, Span<byte> body, Span<int> columns, out int listed)
    {
        int length = PlaneLength(body, planes);
        fixed (byte* from = planes, to = body)
        fixed (int* list = columns.IsEmpty ? columns : columns[..length])
        {
            Hits hits = DecodeColumns(from, to, length, syndromes: false, new Hits(list));
            listed = hits.Listed;
            return hits.Corrections;
        }
    }

    /// <summary>Writes each codeword's syndrome where decoding writes its nibble.</summary>
    /// <returns>The number of syndromes that are not zero.</returns>
    public static int GetSyndromes(ReadOnlySpan<byte> planes, Span<byte> syndromes)
    {
        int length = PlaneLength(syndromes, planes);
        fixed (byte* from = planes, to = syndromes)
        {
            return DecodeColumns(from, to, length, syndromes: true, new Hits(list: null)).Corrections;
        }
    }

    /// <summary>Writes a byte for each column, with a bit set for each of its codewords that is not valid.</summary>
    public static void GetFailures(ReadOnlySpan<byte> planes, Span<byte> failures)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(planes.Length, (long)failures.Length * Planes);
        fixed (byte* from = planes, to = failures)
        {
            CheckColumns(from, to, failures.Length);
        }
    }

    private static int PlaneLength(ReadOnlySpan<byte> body, ReadOnlySpan<byte> planes)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual((long)planes.Length * Quarters, (long)body.Length * Planes);
        return body.Length / Quarters;
    }

    /// <summary>Counts the corrected codewords, and lists their columns if it has a list.</summary>
    private struct Hits(int* list)
    {
        public int Corrections;
        public int Listed;

        public readonly bool HasList => list != null;

        /// <summary>
        /// Lists those of <paramref name="count"/> columns whose byte in <paramref name="hit"/> is not zero.
        /// </summary>
        [MethodImpl(Compile.Inline)]
        public void List(byte* hit, int firstColumn, int count)
        {
            // Each column is written, and kept only if it was hit, which needs no branch that could be mispredicted.
            int listed = Listed;
            for (int index = 0; index < count; index++)
            {
                list[listed] = firstColumn + index;
                listed += (hit[index] + byte.MaxValue) >> 8;
            }

            Listed = listed;
        }
    }
}
