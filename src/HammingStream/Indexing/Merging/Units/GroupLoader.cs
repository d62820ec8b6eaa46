using HammingStream.Formats.Archive.Decoding;
using HammingStream.Formats.Archive.Parity;
using HammingStream.Formats.Framing;
using HammingStream.Formats.Framing.Reading;
using HammingStream.Formats.Sequencing.Groups;
using HammingStream.Indexing.Merging.Sources;

namespace HammingStream.Indexing.Merging.Units;

/// <summary>
/// Reads groups back from the sources: a verified copy of a row where there is one, or else the best.
/// </summary>
internal sealed class GroupLoader(FrameVerifier verifier) : IInputHistory
{
    // The copies that did not verify are given offsets this far apart, as if they were one input.
    private const long SlotLength = FrameLayout.MaxExtentLength;

    private readonly Dictionary<long, Block> _slots = [];
    private readonly List<ByteRange> _blanks = [];
    private long _nextSlot;

    public void Copy(long start, Span<byte> destination)
    {
        // The empty part of a splice may be placed outside its slot.
        if (!destination.IsEmpty)
        {
            _slots[start / SlotLength].Span.Slice((int)(start % SlotLength), destination.Length).CopyTo(destination);
        }
    }

    /// <summary>
    /// Gathers and rebuilds a group, and notes its lost rows. It must be released before the next is loaded.
    /// </summary>
    public async ValueTask<Group> LoadGroupAsync(GroupUnit unit)
    {
        Release();
        var group = new Group(unit.Label, this, verifier);
        ILookup<int, FrameCopy> rows = unit.Copies.ToLookup(copy => copy.Row);
        foreach (IGrouping<int, FrameCopy> copies in rows)
        {
            if (await LoadFrameAsync(unit, copies).ConfigureAwait(false) is { } frame)
            {
                group.Add(new RowCopy(frame.Row, new Splice(frame.Extent, frame.Join), frame));
            }
        }

        foreach (IGrouping<int, FrameCopy> copies in rows.Where(copies => group[copies.Key].Trust != RowTrust.Verified))
        {
            await AddUnverifiedCopiesAsync(group, copies.Key, copies).ConfigureAwait(false);
        }

        GroupRebuilder.Rebuild(group);
        unit.LostRows = [.. Enumerable.Range(0, unit.Shape.Rows).Where(row => group[row].Trust != RowTrust.Verified)];
        return group;
    }

    /// <summary>Gives the best copy of an unverified row of the loaded group, as it was found.</summary>
    public void CopyUnverified(Splice source, Span<byte> wire) =>
        source.AssembleWithBlankHole(_slots[source.Extent.Start / SlotLength].Span, wire);

    public void Release()
    {
        foreach (Block slot in _slots.Values)
        {
            slot.Release();
        }

        _slots.Clear();
    }

    /// <summary>Returns null if the copies no longer verify, because a source has changed.</summary>
    private async ValueTask<Frame?> LoadFrameAsync(GroupUnit unit, IEnumerable<FrameCopy> copies)
    {
        IEnumerable<FrameCopy> verified = copies.Where(copy => copy.Quality <= CopyQuality.Verified);
        foreach (FrameCopy copy in verified.OrderBy(copy => copy.Quality))
        {
            Block input = verifier.Memory.Rent(copy.Place.Extent.Length);
            await copy.ReadAsync(input.Segment).ConfigureAwait(false);
            Frame frame = verifier.Read(input.Span, copy.Place.Extent, ReadMethod.CrcSearch);
            input.Release();
            if (frame.Kind == FrameKind.Verified && frame.Label == unit.Label && frame.Row == copy.Row)
            {
                return frame;
            }

            frame.Release();
        }

        return null;
    }

    /// <summary>
    /// Offers each copy of a row, and then all of them together, with the blanks in one filled from the others.
    /// </summary>
    private async ValueTask AddUnverifiedCopiesAsync(Group group, int row, IEnumerable<FrameCopy> copies)
    {
        Block together = verifier.Memory.RentZeros(group.Shape.FrameLength);
        int wholeCopies = 0;
        foreach (FrameCopy copy in copies.OrderBy(copy => copy.Quality))
        {
            Block input = verifier.Memory.Rent(copy.Place.Extent.Length);
            await copy.ReadAsync(input.Segment).ConfigureAwait(false);
            if (copy.Place.Extent.IsWhole)
            {
                FillBlanks(together.Span, input.Span);
                wholeCopies++;
            }

            Offer(group, row, input, copy.Place.Join);
        }

        if (wholeCopies > 1)
        {
            Offer(group, row, together, join: 0);
        }
        else
        {
            together.Release();
        }
    }

    private void FillBlanks(Span<byte> wire, ReadOnlySpan<byte> other)
    {
        BlankRuns.Find(wire, BlankRuns.Shortest, _blanks);
        foreach (ByteRange blank in _blanks)
        {
            other[blank.Start..blank.End].CopyTo(wire[blank.Start..]);
        }
    }

    /// <summary>Takes over the input, and keeps only that of the copy which the group prefers.</summary>
    private void Offer(Group group, int row, Block input, int join)
    {
        long slot = _nextSlot++;
        _slots.Add(slot, input);
        var extent = new FrameExtent(slot * SlotLength, (slot * SlotLength) + input.Span.Length, group.Shape.FrameLength);
        Splice? before = group[row].Source;
        group.Add(new RowCopy(row, new Splice(extent, join)));

        long? unused = group[row].Source == before ? slot : before?.Extent.Start / SlotLength;
        if (unused is { } index)
        {
            _slots[index].Release();
            _slots.Remove(index);
        }
    }
}
