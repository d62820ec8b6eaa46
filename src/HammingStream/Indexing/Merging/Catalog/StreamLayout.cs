using HammingStream.Formats.Framing;
using HammingStream.Indexing.Merging.Units;

namespace HammingStream.Indexing.Merging.Catalog;

/// <summary>
/// Works out where a stream's units stood in the encoded file, and what is missing between them and in them.
/// </summary>
internal sealed class StreamLayout
{
    private readonly List<MergeUnit> _units;

    // Of the frames of Framed data that were found.
    private readonly int _longestFrame;
    private readonly double _meanFrame;

    public StreamLayout(FoundStream stream)
    {
        _units = stream.Units;
        IEnumerable<int> frames =
            _units.OfType<RunUnit>().SelectMany(run => run.Frames).Select(frame => frame.DataLength);
        if (!stream.IsComplete && _units[0] is RunUnit)
        {
            _longestFrame = Math.Max(1, frames.Max());
            _meanFrame = Math.Max(1, frames.Average());
        }
    }

    /// <summary>The encoded length of what is missing just before the unit at this index.</summary>
    public long MissingBefore(int index)
    {
        long dataLength = _units[index].Offset - EndBefore(index);
        if (dataLength == 0)
        {
            return 0;
        }

        return _units[index] is GroupUnit group
            ? LengthOfGroups(dataLength, group.Shape)
            : LengthOfFrames(dataLength, _units[index].Entry.Fields);
    }

    /// <summary>Where each unit starts in the encoded file.</summary>
    public List<long> FindUnitStarts()
    {
        var starts = new List<long>(_units.Count);
        long position = 0;
        for (int index = 0; index < _units.Count; index++)
        {
            position += MissingBefore(index);
            starts.Add(position);
            position += _units[index].Entry.WireLength;
        }

        return starts;
    }

    /// <summary>The gaps in order, with neighbours joined.</summary>
    public List<HammingGap> FindGaps()
    {
        var gaps = new List<HammingGap>();
        foreach (HammingGap gap in FindEachGap())
        {
            if (gaps is [.., var last] && Adjoin(last, gap))
            {
                gaps[^1] = last with
                {
                    Length = last.Length + gap.Length,
                    EncodedLength = gap.EncodedByteOffset + gap.EncodedLength - last.EncodedByteOffset,
                };
            }
            else
            {
                gaps.Add(gap);
            }
        }

        // Lost parity can be made again once the data is there, so it is named only if nothing else is lost.
        return gaps.Exists(gap => gap.Length != 0) ? gaps.FindAll(gap => gap.Length != 0) : gaps;
    }

    // Gaps with parity between them are neighbours in the data alone. Joined, they would name input that is there.
    private static bool Adjoin(HammingGap earlier, HammingGap later) =>
        later.Length is not null && earlier.EncodedByteOffset + earlier.EncodedLength == later.EncodedByteOffset;

    /// <summary>All the groups of a stream but the last are alike, and have as many rows as it has.</summary>
    private static long LengthOfGroups(long dataLength, GroupShape next)
    {
        GroupShape usual = next with { RowData = GroupShape.UsualRowData };
        return dataLength / usual.RowData * usual.WireLength / usual.DataRows;
    }

    /// <summary>This is an estimate, unless the frames were all of one length.</summary>
    private long LengthOfFrames(long dataLength, FrameFields next)
    {
        double usualFrame = dataLength % _longestFrame == 0 ? _longestFrame : _meanFrame;
        long frames = Math.Max(1, (long)Math.Round(dataLength / usualFrame));
        int inEach = (int)((dataLength + frames - 1) / frames);
        return FrameLayout.RunLength(frames, inEach, next.Version, startsStream: dataLength == next.Offset);
    }

    private long EndBefore(int index) => index == 0 ? 0 : _units[index - 1].End;

    private IEnumerable<HammingGap> FindEachGap()
    {
        if (_units[0] is { Offset: 0, IsFirst: false })
        {
            // Offsets wrap at 1 TiB, so a unit at offset 0 need not be the first.
            yield return new HammingGap(0, Length: null, 0, EncodedLength: null) { Kind = HammingDamageKind.Missing };
        }

        List<long> starts = FindUnitStarts();
        for (int index = 0; index < _units.Count; index++)
        {
            MergeUnit unit = _units[index];
            long position = starts[index];
            long end = EndBefore(index);
            if (unit.Offset > end)
            {
                long missing = MissingBefore(index);
                yield return new HammingGap(end, unit.Offset - end, position - missing, missing)
                {
                    Kind = HammingDamageKind.Missing,
                };
            }

            foreach (RowRange row in (unit.LostRows ?? []).Select(unit.RowAt))
            {
                yield return new HammingGap(
                    unit.Offset + row.DataOffset, row.DataLength, position + row.EncodedOffset, row.EncodedLength)
                {
                    Kind = unit is GroupUnit ? HammingDamageKind.BeyondParity : HammingDamageKind.Corrupt,
                };
            }
        }

        if (!_units[^1].IsLast)
        {
            long encodedEnd = starts[^1] + _units[^1].Entry.WireLength;
            yield return new HammingGap(_units[^1].End, Length: null, encodedEnd, EncodedLength: null)
            {
                Kind = HammingDamageKind.Truncated,
            };
        }
    }
}
