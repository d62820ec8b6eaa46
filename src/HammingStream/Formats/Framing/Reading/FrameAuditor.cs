using System.Numerics;
using System.Runtime.InteropServices;

namespace HammingStream.Formats.Framing.Reading;

/// <summary>
/// Works out what was wrong with a frame once its body is known, however that was recovered. If it took more than
/// Hamming correction, the body is encoded afresh and compared with the input.
/// </summary>
internal sealed class FrameAuditor(FrameMemory memory, UnreadableInput unreadable)
{
    // This is not in the frames' memory, where it would leave a hole before each list of flips.
    private ByteQueue? _columns;

    /// <summary>Whether the places of flipped bits are wanted, and not only their number.</summary>
    public bool ListsFlips { get; set; }

    private ByteQueue Columns => _columns ??= new ByteQueue();

    private List<ByteRange> Blanks => field ??= [];

    /// <summary>
    /// Where the reading of a frame should list its corrected columns. It is empty if they are not wanted.
    /// </summary>
    public Span<int> RoomForColumns(int wireLength) => ListsFlips
        ? MemoryMarshal.Cast<byte, int>(Columns.Reset(sizeof(int) * FrameLayout.PlaneLengthOf(wireLength)))
        : default;

    public void Trim() => _columns?.Release();

    /// <summary>Whether a verified frame arrived just as it was sent, so that there is nothing to examine.</summary>
    /// <remarks>It stands apart so that clean frames need not copy an empty result, which small ones would feel.</remarks>
    public bool IsFlawless(ReadOnlySpan<byte> input, FrameExtent extent, FrameBody body, FrameReading reading) =>
        reading.Corrections == 0 && CorrectionsTellAll(extent, reading) && DelimiterPair.Of(body).FlipsIn(input) == 0;

    /// <summary>Says what was wrong with a frame that is not flawless.</summary>
    /// <param name="input">The bytes of <paramref name="extent"/>.</param>
    /// <param name="extent">Where they lie.</param>
    /// <param name="body">The verified body.</param>
    /// <param name="reading">How it was found.</param>
    public FrameFaults Examine(ReadOnlySpan<byte> input, FrameExtent extent, FrameBody body, FrameReading reading)
    {
        if (!CorrectionsTellAll(extent, reading))
        {
            return Compare(input, extent, body, restoresBlanks: reading.Method == ReadMethod.Erasures);
        }

        int flippedBits = reading.Corrections + DelimiterPair.Of(body).FlipsIn(input);
        FlipList flips = ListsFlips ? ListCorrections(input, body, reading.ListedColumns) : default;
        return new FrameFaults(flippedBits, RestoredBytes: 0, Flips: flips);
    }

    /// <summary>Says what was wrong with any frame, by encoding its body afresh.</summary>
    /// <remarks>
    /// Blank runs count as restored bytes, and not as flipped bits, if <paramref name="restoresBlanks"/> is set.
    /// </remarks>
    public FrameFaults Compare(ReadOnlySpan<byte> input, FrameExtent extent, FrameBody body, bool restoresBlanks)
    {
        Block assembled = memory.Rent(extent.WireLength);
        Block sent = memory.Rent(extent.WireLength);
        FrameLayout.Write(body, sent.Span);

        // Bytes that never arrived get the values that were sent, so that they do not count as flips.
        Span<byte> received = assembled.Span;
        Splice splice = Splice.Best(extent, input, sent.Span);
        sent.Span.Slice(splice.Join, extent.MissingBytes).CopyTo(received[splice.Join..]);
        splice.Assemble(input, received);
        int tailStart = splice.Join + extent.MissingBytes;
        int restoredBytes = extent.MissingBytes;
        restoredBytes += unreadable.Patch(splice.InputOffsetOf(0), received[..splice.Join], sent.Span);
        restoredBytes += unreadable.Patch(splice.InputOffsetOf(tailStart), received[tailStart..], sent.Span[tailStart..]);
        restoredBytes += restoresBlanks ? PatchBlanks(received, sent.Span) : 0;

        int flippedBits = CountDifferences(received, sent.Span);
        FlipList flips = ListsFlips && flippedBits > 0 ? ListDifferences(received, sent.Span, body, flippedBits) : default;
        sent.Release();
        assembled.Release();
        return new FrameFaults(flippedBits, restoredBytes, splice.Join, flips);
    }

    private static int CountDifferences(ReadOnlySpan<byte> received, ReadOnlySpan<byte> sent)
    {
        ReadOnlySpan<ulong> receivedWords = MemoryMarshal.Cast<byte, ulong>(received);
        ReadOnlySpan<ulong> sentWords = MemoryMarshal.Cast<byte, ulong>(sent);
        int count = 0;
        for (int word = 0; word < receivedWords.Length; word++)
        {
            count += BitOperations.PopCount(receivedWords[word] ^ sentWords[word]);
        }

        for (int index = receivedWords.Length * sizeof(ulong); index < received.Length; index++)
        {
            count += BitOperations.PopCount((uint)(received[index] ^ sent[index]));
        }

        return count;
    }

    private bool CorrectionsTellAll(FrameExtent extent, FrameReading reading) =>
        reading.Method == ReadMethod.Correction && extent.IsWhole && unreadable.ErrorWithin(extent.Start, extent.End) is null;

    private FlipList ListCorrections(ReadOnlySpan<byte> received, FrameBody body, int listedColumns)
    {
        ReadOnlySpan<byte> planes = FrameLayout.Planes(received);
        var flips = new FlipList(received, DelimiterPair.Of(body), listedColumns, memory);
        foreach (int column in MemoryMarshal.Cast<byte, int>(Columns.Span)[..listedColumns])
        {
            flips.Add(column, PlaneColumn.Read(planes, column).Corrections);
        }

        return flips;
    }

    private FlipList ListDifferences(ReadOnlySpan<byte> received, ReadOnlySpan<byte> sent, FrameBody body, int flippedBits)
    {
        int planeLength = FrameLayout.PlaneLengthOf(received.Length);
        var flips = new FlipList(received, DelimiterPair.Of(body), mostColumns: Math.Min(flippedBits, planeLength), memory);
        ReadOnlySpan<byte> receivedPlanes = FrameLayout.Planes(received);
        ReadOnlySpan<byte> sentPlanes = FrameLayout.Planes(sent);
        for (int column = 0; column < planeLength; column++)
        {
            ulong difference = PlaneColumn.Read(receivedPlanes, column).Bits ^ PlaneColumn.Read(sentPlanes, column).Bits;
            flips.Add(column, new PlaneColumn(difference));
        }

        return flips;
    }

    /// <returns>The number of bytes in the blank runs, without those at their ends that were sent blank.</returns>
    private int PatchBlanks(Span<byte> received, ReadOnlySpan<byte> sent)
    {
        int count = 0;
        BlankRuns.Find(received, FrameReader.ShortestErasure(received.Length), Blanks);
        foreach (ByteRange run in Blanks)
        {
            ReadOnlySpan<byte> original = sent[run.Start..run.End];
            byte blank = received[run.Start];
            int first = original.IndexOfAnyExcept(blank);
            if (first >= 0)
            {
                count += original.LastIndexOfAnyExcept(blank) + 1 - first;
                original.CopyTo(received[run.Start..]);
            }
        }

        return count;
    }
}
