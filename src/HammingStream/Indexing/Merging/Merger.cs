using System.Buffers.Binary;
using HammingStream.Formats.Archive.Decoding;
using HammingStream.Formats.Archive.Parity;
using HammingStream.Formats.Framing;
using HammingStream.Formats.Framing.Reading;
using HammingStream.Indexing.Merging.Catalog;
using HammingStream.Indexing.Merging.Sources;
using HammingStream.Indexing.Merging.Units;

namespace HammingStream.Indexing.Merging;

/// <summary>Writes one of the streams that were found, as its encoder did. It holds one unit at a time.</summary>
internal sealed class Merger : IDisposable
{
    // One stray frame with a large offset must not fill a disk with zeros.
    private const long MostZerosBeyondSources = 1L << 30;

    private readonly Survey _survey;
    private readonly FrameVerifier _verifier = new();
    private readonly GroupLoader _groups;
    private readonly RunLoader _runs;
    private readonly MergeOutput _output;
    private readonly GapFiller _gaps;

    public Merger(Survey survey, Stream destination, Wait wait)
    {
        _survey = survey;
        _groups = new GroupLoader(_verifier);
        _runs = new RunLoader(_verifier);
        _output = new MergeOutput(destination, wait);
        _gaps = new GapFiller(_output, survey.Units, survey.SourceBytes + MostZerosBeyondSources);
    }

    /// <param name="stream">The stream to write.</param>
    /// <param name="salvages">Whether a gap is filled, and is no failure.</param>
    public async ValueTask<HammingSalvageResult> WriteAsync(FoundStream stream, bool salvages)
    {
        if (stream.DoubtfulOffset is { } offset)
        {
            throw MergeErrors.MixedVersions(offset);
        }

        var layout = new StreamLayout(stream);
        if (!salvages && !stream.IsComplete)
        {
            throw MergeErrors.Lost(layout.FindGaps());
        }

        for (int index = 0; index < stream.Units.Count; index++)
        {
            MergeUnit unit = stream.Units[index];
            _gaps.Skip(layout.MissingBefore(index));
            await WriteUnitAsync(unit, previous: index == 0 ? null : stream.Units[index - 1]).ConfigureAwait(false);

            // A source may have changed, or a sector failed, since it was first read.
            if (!salvages && !unit.IsComplete)
            {
                throw MergeErrors.Lost(layout.FindGaps());
            }
        }

        await _gaps.FinishAsync(isCutShort: !stream.Last.IsLast).ConfigureAwait(false);
        await _output.FlushAsync().ConfigureAwait(false);
        return new HammingSalvageResult(ResultFor(stream), layout.FindGaps());
    }

    public void Dispose()
    {
        _groups.Release();
        _runs.Release();
        _output.Release();
        _verifier.Memory.Retire();
    }

    /// <summary>
    /// A label holds only 16 bits of the previous tag, but its own tag covers all 48. The oldest archives leave
    /// that out.
    /// </summary>
    private static void CheckTag(Group group, ulong previousTag)
    {
        GroupLabel label = group.Label;
        Span<byte> hashes = stackalloc byte[label.Shape.DataRows * sizeof(ulong)];
        for (int row = 0; row < label.Shape.DataRows; row++)
        {
            ulong check =
                BinaryPrimitives.ReadUInt64BigEndian(ArchiveFrame.RowOf(group[row].Body)[label.Shape.RowData..]);
            BinaryPrimitives.WriteUInt64BigEndian(hashes[(row * sizeof(ulong))..], label.HashIn(check, row));
        }

        bool follows = label.Tag == GroupLabel.TagFor(previousTag, hashes)
            || label.Tag == GroupLabel.TagFor(previousTag: null, hashes);
        if (!follows)
        {
            throw MergeErrors.MixedVersions(label.Fields.Offset);
        }
    }

    private HammingRepairResult ResultFor(FoundStream stream)
    {
        long usedBytes = _output.FrameBytes - _output.RestoredBytes;
        long discardedBytes = Math.Max(0, _survey.SourceBytes - usedBytes);
        return new HammingRepairResult(_output.CorrectedBits, discardedBytes, _output.RestoredBytes)
        {
            OtherStreamBytes = _survey.BytesOutside(stream),
        };
    }

    private ValueTask WriteUnitAsync(MergeUnit unit, MergeUnit? previous) =>
        unit is GroupUnit group ? WriteGroupAsync(group, previous) : WriteRunAsync((RunUnit)unit);

    private async ValueTask WriteRunAsync(RunUnit unit)
    {
        if (await _runs.LoadAsync(unit).ConfigureAwait(false) is not { } faults)
        {
            _gaps.Skip(unit.Entry.WireLength);
            return;
        }

        await _gaps.FillBeforeAsync(unit.Copies).ConfigureAwait(false);
        _runs.Clean.CopyTo(_output.ExtendByFrames(_runs.Clean.Length, faults));
        await _output.SendFullBatchAsync().ConfigureAwait(false);
    }

    private async ValueTask WriteGroupAsync(GroupUnit unit, MergeUnit? previous)
    {
        Group group = await _groups.LoadGroupAsync(unit).ConfigureAwait(false);
        if (group.IsWhole && previous?.After == unit.Before)
        {
            CheckTag(group, previous.Entry.Seal);
        }

        ILookup<int, FrameCopy> copies = unit.Copies.ToLookup(copy => copy.Row);
        for (int row = 0; row < unit.Shape.Rows; row++)
        {
            if (group[row].Trust == RowTrust.Verified)
            {
                await _gaps.FillBeforeAsync(copies[row]).ConfigureAwait(false);
                _output.Append(group[row].Body, group.FaultsOf(row));
            }
            else if (group[row].Source is { } damaged)
            {
                // Its good bytes may yet be enough, together with another copy's.
                await _gaps.FillBeforeAsync(copies[row]).ConfigureAwait(false);
                _groups.CopyUnverified(damaged, _output.Extend(unit.Shape.FrameLength));
            }
            else
            {
                _gaps.Skip(unit.Shape.FrameLength);
            }

            await _output.SendFullBatchAsync().ConfigureAwait(false);
        }

        group.Release();
    }
}
