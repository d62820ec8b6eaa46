using System.Numerics;

namespace HammingStream.Link.Packets;

/// <summary>
/// The byte FF, after each segment of twelve bytes and after the last. Its only falling edge is its start bit, so it puts
/// a UART back in step. And a mark that has moved shows which segment lost or gained bytes.
/// </summary>
internal static class Marks
{
    public const int SegmentLength = 12;

    /// <summary>The most bytes that one segment is found to have lost.</summary>
    public const int MostDropped = 5;

    private const int MostAdded = 2;
    private const byte Mark = 0xFF;

    // A mark that is not in its place and the next two vote on the shift. The costs go by how unlikely each event is.
    private const int Voters = 3;
    private const int CostOfSlip = 2;
    private const int CostOfOneFlip = 3;
    private const int CostOfWrongByte = 6;

    public static int CountFor(int length) => (length + SegmentLength - 1) / SegmentLength;

    public static void Insert(ReadOnlySpan<byte> bytes, Span<byte> marked)
    {
        for (int segment = 0; segment < CountFor(bytes.Length); segment++)
        {
            int start = segment * SegmentLength;
            int end = EndOf(segment, bytes.Length);
            bytes[start..end].CopyTo(marked[(start + segment)..]);
            marked[end + segment] = Mark;
        }
    }

    /// <summary>Takes the marks out, and erases each segment that slipped.</summary>
    /// <param name="marked">As many bytes of the line as were sent.</param>
    /// <param name="bytes">Gets the segments.</param>
    /// <param name="isErased">Gets, for each of those bytes, whether it is not to be believed.</param>
    /// <param name="shift">The bytes that the line added, less those that it dropped.</param>
    /// <returns>The number of segments that slipped.</returns>
    public static int Remove(ReadOnlySpan<byte> marked, Span<byte> bytes, Span<bool> isErased, out int shift)
    {
        int slips = 0;
        shift = 0;
        for (int segment = 0; segment < CountFor(bytes.Length); segment++)
        {
            int slip = FindSlip(marked, bytes.Length, segment, shift);
            for (int index = segment * SegmentLength; index < EndOf(segment, bytes.Length); index++)
            {
                int position = index + segment + shift;
                bool hasArrived = (uint)position < (uint)marked.Length;
                bytes[index] = hasArrived ? marked[position] : default;
                isErased[index] = slip != 0 || !hasArrived;
            }

            slips += slip == 0 ? 0 : 1;
            shift += slip;
        }

        return slips;
    }

    private static int EndOf(int segment, int length) => Math.Min((segment + 1) * SegmentLength, length);

    private static int FindSlip(ReadOnlySpan<byte> marked, int length, int segment, int shift)
    {
        if (CostOfMark(marked, length, segment, shift) == 0)
        {
            return 0;
        }

        int bestSlip = 0;
        int leastCost = int.MaxValue;
        for (int slip = -MostDropped; slip <= MostAdded; slip++)
        {
            int cost = slip == 0 ? 0 : CostOfSlip + Math.Abs(slip);
            for (int voter = segment; voter < Math.Min(segment + Voters, CountFor(length)); voter++)
            {
                cost += CostOfMark(marked, length, voter, shift + slip);
            }

            if (cost < leastCost)
            {
                bestSlip = slip;
                leastCost = cost;
            }
        }

        return bestSlip;
    }

    private static int CostOfMark(ReadOnlySpan<byte> marked, int length, int segment, int shift)
    {
        int position = EndOf(segment, length) + segment + shift;
        if ((uint)position >= (uint)marked.Length)
        {
            return CostOfWrongByte;
        }

        return BitOperations.PopCount((uint)(marked[position] ^ Mark)) switch
        {
            0 => 0,
            1 => CostOfOneFlip,
            _ => CostOfWrongByte,
        };
    }
}
