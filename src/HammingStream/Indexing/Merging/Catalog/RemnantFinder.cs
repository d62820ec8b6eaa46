using HammingStream.Formats.Framing;
using HammingStream.Indexing.Merging.Sources;
using HammingStream.Indexing.Merging.Units;

namespace HammingStream.Indexing.Merging.Catalog;

/// <summary>
/// Looks for the remnant of a stream of which no frame verifies. Only its delimiters are left to show it, so this
/// searches for them in the input that none of the found streams accounts for.
/// </summary>
/// <remarks>All offsets count through the sources, one after the other.</remarks>
internal sealed class RemnantFinder
{
    private const int ScanLength = 64 * 1024;

    // Where each copy or piece of a found stream would lie if it were whole. Damage there is that stream's own.
    private readonly HashSet<Stretch> _accountedFor = [];
    private readonly HashSet<int> _frameLengths = [];
    private readonly byte[] _buffer = new byte[ScanLength];

    // The frame that the last delimiter stood for. If the next stands for the same, they are its header and trailer.
    private FrameExtent? _lastAnnounced;

    public RemnantFinder(List<FoundStream> streams)
    {
        // Versions can share a unit. Taking it once keeps the time linear.
        var seen = new HashSet<MergeUnit>();
        foreach (FoundStream stream in streams)
        {
            List<long> starts = new StreamLayout(stream).FindUnitStarts();
            long length = starts[^1] + stream.Last.Entry.WireLength;
            for (int index = 0; index < starts.Count; index++)
            {
                if (seen.Add(stream.Units[index]))
                {
                    AccountFor(stream.Units[index], starts[index], stream.Last.IsLast ? length : null);
                }
            }
        }
    }

    /// <summary>Returns where the first remnant starts, or null if there is none.</summary>
    public async ValueTask<long?> FindAsync(List<MergeSource> sources)
    {
        var stretches = new Queue<Stretch>(_accountedFor.OrderBy(stretch => stretch.Start));
        long start = 0;
        foreach (MergeSource source in sources)
        {
            long sourceEnd = source.BytesBefore + source.Length;
            while (start < sourceEnd)
            {
                bool meetsStream = stretches.Count > 0 && stretches.Peek().Start < sourceEnd;
                Stretch next = meetsStream ? stretches.Dequeue() : new Stretch(sourceEnd, sourceEnd);
                if (await ScanAsync(source, new Stretch(start, next.Start)).ConfigureAwait(false) is { } remnant)
                {
                    return remnant;
                }

                start = Math.Max(start, next.End);
            }
        }

        return null;
    }

    /// <param name="unit">A unit of a found stream.</param>
    /// <param name="unitStart">Where it starts in the encoded stream.</param>
    /// <param name="streamLength">The encoded length of the stream, or null if its end was not found.</param>
    private void AccountFor(MergeUnit unit, long unitStart, long? streamLength)
    {
        _frameLengths.UnionWith(unit is GroupUnit group
            ? [group.Shape.FrameLength]
            : ((RunUnit)unit).Frames.Select(frame => frame.WireLength));
        foreach (FrameCopy copy in unit.Copies)
        {
            long bytesBefore = unitStart + unit.RowAt(copy.Row).EncodedOffset;
            AccountFor(copy.Start, bytesBefore, streamLength);
            if (copy.OtherStart is { } otherPiece)
            {
                AccountFor(otherPiece, bytesBefore, streamLength);
            }
        }
    }

    private void AccountFor(SourcePosition frame, long bytesBefore, long? streamLength)
    {
        MergeSource source = frame.Source;
        long streamStart = frame.Offset - bytesBefore;
        long start = Math.Clamp(streamStart, 0, source.Length);
        long end = streamLength is { } length ? Math.Clamp(streamStart + length, 0, source.Length) : source.Length;
        _accountedFor.Add(new Stretch(source.BytesBefore + start, source.BytesBefore + end));
    }

    private async ValueTask<long?> ScanAsync(MergeSource source, Stretch gap)
    {
        const int Step = ScanLength - Delimiter.Length + 1;
        _lastAnnounced = null;
        for (long start = gap.Start; gap.End - start >= Delimiter.Length; start += Step)
        {
            var bytes = new ArraySegment<byte>(_buffer, 0, (int)Math.Min(ScanLength, gap.End - start));
            await source.FillAsync(start - source.BytesBefore, bytes).ConfigureAwait(false);
            if (FindIn(source, gap, bytes, start) is { } remnant)
            {
                return Math.Max(remnant, gap.Start);
            }
        }

        return null;
    }

    /// <summary>
    /// A lone delimiter may be part of a found frame that the edge of a volume has cut. It is not if its frame is
    /// whole, or comes straight after a stream, or opens or closes its source, or has a length that no found frame has.
    /// </summary>
    private long? FindIn(MergeSource source, Stretch gap, ReadOnlySpan<byte> bytes, long start)
    {
        int searched = 0;
        while (Delimiter.Find(bytes[searched..], out Delimiter delimiter) is >= 0 and int distance)
        {
            int index = searched + distance;
            searched = index + 1;
            long distanceIntoFrame = delimiter.IsTrailer ? delimiter.WireLength - Delimiter.Length : 0;
            var frame = FrameExtent.Whole(start + index - distanceIntoFrame, delimiter.WireLength);

            // A large disk image holds some near matches by chance, but no exact one.
            bool isExact = Delimiter.TryRead(bytes[index..], Delimiter.Exact, out _);
            bool isForeign = isExact && !_frameLengths.Contains(delimiter.WireLength);
            bool isAtEdge = gap.Holds(frame) && OpensOrCloses(source, frame);
            bool isWhole = frame == _lastAnnounced;
            bool followsStream = frame.Start == gap.Start && gap.Start > source.BytesBefore;
            if (isWhole || followsStream || isAtEdge || isForeign)
            {
                return frame.Start;
            }

            _lastAnnounced = frame;
        }

        return null;
    }

    private static bool OpensOrCloses(MergeSource source, FrameExtent frame) =>
        frame.Start == source.BytesBefore || frame.End == source.BytesBefore + source.Length;

    private readonly record struct Stretch(long Start, long End)
    {
        public bool Holds(FrameExtent frame) => Start <= frame.Start && frame.End <= End;
    }
}
