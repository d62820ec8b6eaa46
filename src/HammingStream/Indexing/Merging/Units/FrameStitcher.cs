using HammingStream.Formats.Framing;
using HammingStream.Formats.Framing.Reading;
using HammingStream.Indexing.Merging.Sources;

namespace HammingStream.Indexing.Merging.Units;

/// <summary>
/// Mends frames that lie in two pieces, as where a file was split into volumes. One piece has the header and the other
/// the trailer. As with a splice, the join need only be near the right place, because the code corrects the rest.
/// </summary>
internal sealed class FrameStitcher(MergeIndex index, FrameVerifier verifier)
{
    private const int ScanLength = 64 * 1024;

    // Tries that fail are paid for in bytes, from a budget that follows the length of the sources. Each byte of them
    // earns one, and each of the first MiB far more, so that a short file's pieces can be tried in every pairing.
    private const int OpeningLength = 1 << 20;
    private const int EarnedPerOpeningByte = 256;

    // A try takes as long as reading this many bytes, however short its frame is.
    private const int CostOfTry = 4096;

    // No more headers and trailers than this are kept, which bounds the memory.
    private const int MostPieces = 200_000;

    private readonly List<Piece> _heads = [];
    private readonly List<Piece> _tails = [];
    private long _budget;

    private bool IsFull => _heads.Count + _tails.Count >= MostPieces;

    /// <summary>Adds to the index the frames that verify once their pieces are joined.</summary>
    /// <param name="sources">Where to search.</param>
    /// <param name="units">What the index holds so far.</param>
    public async ValueTask StitchAsync(List<MergeSource> sources, List<MergeUnit> units)
    {
        // A frame that took much mending may have a piece of another in it, so it is searched like a gap.
        ILookup<MergeSource, Neighbour> intact = units
            .SelectMany(unit => unit.Copies.Select(copy => new Neighbour(unit, copy)))
            .Where(frame => frame.Copy.Quality == CopyQuality.Intact)
            .ToLookup(frame => frame.Copy.Source);
        foreach (MergeSource source in sources)
        {
            await FindPiecesAsync(source, intact[source]).ConfigureAwait(false);
        }

        long length = sources.Sum(source => source.Length);
        _budget = (EarnedPerOpeningByte * Math.Min(length, OpeningLength)) + length;

        // Most pieces have a neighbour that says which frame they are part of, or end where their volume does.
        // The others could go with any piece of a frame of their length.
        await PairByAsync(piece => piece.Place).ConfigureAwait(false);
        await PairByAsync(piece => piece.Cut).ConfigureAwait(false);
        await PairByAsync(piece => (int?)piece.WireLength).ConfigureAwait(false);
    }

    private async ValueTask FindPiecesAsync(MergeSource source, IEnumerable<Neighbour> intact)
    {
        byte[] buffer = new byte[ScanLength];
        Neighbour? before = null;
        foreach (Neighbour after in intact.OrderBy(frame => frame.Extent.Start))
        {
            await ScanGapAsync(source, before, after, buffer).ConfigureAwait(false);
            before = after;
        }

        await ScanGapAsync(source, before, after: null, buffer).ConfigureAwait(false);
    }

    private async ValueTask ScanGapAsync(MergeSource source, Neighbour? before, Neighbour? after, byte[] buffer)
    {
        long gapStart = before?.Extent.End ?? 0;
        long gapEnd = after?.Extent.Start ?? source.Length;
        if (gapEnd <= gapStart)
        {
            return;
        }

        // A neighbour that was cut inside a delimiter still counts as intact, and takes in some of a piece's bytes.
        const int Overlap = Delimiter.Length - 1;
        long end = Math.Min(gapEnd + Overlap, source.Length);
        for (long start = Math.Max(0, gapStart - Overlap); end - start >= Delimiter.Length; start += ScanLength - Overlap)
        {
            var bytes = new ArraySegment<byte>(buffer, 0, (int)Math.Min(ScanLength, end - start));
            await source.FillAsync(start, bytes).ConfigureAwait(false);
            NotePieces(bytes, new SourcePosition(source, start), before, after);
        }
    }

    private void NotePieces(ReadOnlySpan<byte> bytes, SourcePosition start, Neighbour? before, Neighbour? after)
    {
        int searched = 0;
        while (!IsFull && Delimiter.Find(bytes[searched..], out Delimiter delimiter) is >= 0 and int distance)
        {
            long offset = start.Offset + searched + distance;
            searched += distance + 1;
            if (delimiter.IsTrailer)
            {
                long end = offset + Delimiter.Length;
                FramePlace? place = after?.Extent.Start == end ? after.PlaceBefore(delimiter.Size) : null;
                _tails.Add(new Piece(start with { Offset = end - delimiter.WireLength }, delimiter.WireLength, place));
            }
            else
            {
                FramePlace? place = before?.Extent.End == offset ? before.PlaceAfter : null;
                _heads.Add(new Piece(start with { Offset = offset }, delimiter.WireLength, place));
            }
        }
    }

    /// <summary>Tries the pairs of pieces that have the same key. Pieces without one are left out.</summary>
    private async ValueTask PairByAsync<TKey>(Func<Piece, TKey?> keyOf)
        where TKey : struct
    {
        bool TakesPart(Piece piece) => !piece.IsUsed && keyOf(piece) is not null;
        ILookup<(int, TKey?), Piece> tails = _tails.Where(TakesPart).ToLookup(tail => (tail.WireLength, keyOf(tail)));
        foreach (Piece head in _heads.Where(TakesPart))
        {
            foreach (Piece tail in tails[(head.WireLength, keyOf(head))])
            {
                if (_budget < 0)
                {
                    return;
                }

                // A header and a trailer that are in place around the same bytes have been tried together already.
                bool isWorthATry = !tail.IsUsed && tail.Start != head.Start;
                if (!isWorthATry)
                {
                    _budget -= FrameLayout.MinWireLength;
                }
                else if (!await TryStitchAsync(head, tail).ConfigureAwait(false))
                {
                    _budget -= CostOfTry + head.WireLength;
                }

                if (head.IsUsed)
                {
                    break;
                }
            }
        }
    }

    /// <returns>Whether the two made a frame, which uses up at least one of them.</returns>
    private async ValueTask<bool> TryStitchAsync(Piece head, Piece tail)
    {
        // Side by side, the two look like one frame into which a frame's worth of bytes was inserted.
        int length = head.WireLength;
        Block both = verifier.Memory.Rent(2 * length);
        await head.Start.Source.FillAsync(head.Start.Offset, both.Segment.Slice(0, length)).ConfigureAwait(false);
        await tail.Start.Source.FillAsync(tail.Start.Offset, both.Segment.Slice(length)).ConfigureAwait(false);
        Frame frame = verifier.Read(both.Span, new FrameExtent(Start: 0, End: 2 * length, length), ReadMethod.CrcSearch);
        both.Release();

        var place = new Splice(FrameExtent.Whole(head.Start.Offset, length), frame.Join);
        var copy = new FrameCopy(frame.Row, CopyQuality.Verified, head.Start.Source, place, tail.Start);
        bool verifies = frame.Kind == FrameKind.Verified && await ReadsBackAsync(copy).ConfigureAwait(false);
        if (verifies)
        {
            // A piece that is most of its frame verifies with any other, which must be left for its own.
            int mostMadeGood = 2 * FrameLayout.MaxSlip(length);
            head.IsUsed = frame.Join > mostMadeGood;
            tail.IsUsed = length - frame.Join > mostMadeGood;
            index.Add(frame, copy);
        }

        frame.Release();
        return verifies;
    }

    /// <summary>
    /// A piece may verify with a blank for its other part. The join with the fewest flips can then put a stranger's
    /// bytes in the place of that blank, which the code cannot correct.
    /// </summary>
    private async ValueTask<bool> ReadsBackAsync(FrameCopy copy)
    {
        Block input = verifier.Memory.Rent(copy.Place.Extent.Length);
        await copy.ReadAsync(input.Segment).ConfigureAwait(false);
        Frame frame = verifier.Read(input.Span, copy.Place.Extent, ReadMethod.CrcSearch);
        bool verifies = frame.Kind == FrameKind.Verified;
        frame.Release();
        input.Release();
        return verifies;
    }

    /// <summary>Which frame of a stream something is: the offset of its data or its group, and its row.</summary>
    private readonly record struct FramePlace(long Offset, int Row);

    /// <summary>A header or a trailer that belongs to no intact frame.</summary>
    /// <param name="Start">Where its frame would start, if it lay there whole.</param>
    /// <param name="WireLength">The length of that frame.</param>
    /// <param name="Place">Which frame that is, if a neighbour says.</param>
    private sealed record Piece(SourcePosition Start, int WireLength, FramePlace? Place)
    {
        public bool IsUsed { get; set; }

        /// <summary>Where in the frame its source begins or ends, if it does so inside the frame.</summary>
        public long? Cut
        {
            get
            {
                long cut = Start.Offset < 0 ? -Start.Offset : Start.Source.Length - Start.Offset;
                return cut < WireLength ? cut : null;
            }
        }
    }

    /// <summary>An intact frame, or a run of them, beside a gap.</summary>
    private sealed record Neighbour(MergeUnit Unit, FrameCopy Copy)
    {
        public FrameExtent Extent => Copy.Place.Extent;

        public FramePlace PlaceAfter => Unit is GroupUnit group && Copy.Row + 1 < group.Shape.Rows
            ? new FramePlace(Unit.Offset, Copy.Row + 1)
            : new FramePlace(Unit.End, Row: 0);

        public FramePlace? PlaceBefore(int size)
        {
            if (Unit is RunUnit)
            {
                // A stream's first frame is all data, in any version.
                int extra = size == Unit.Offset ? 0 : FrameFields.ExtraLength(Unit.Entry.Fields.Version);
                return new FramePlace(Unit.Offset - size + extra, Row: 0);
            }

            return Copy.Row > 0 ? new FramePlace(Unit.Offset, Copy.Row - 1) : null;
        }
    }
}
