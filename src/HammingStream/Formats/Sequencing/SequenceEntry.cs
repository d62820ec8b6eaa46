using HammingStream.Formats.Framing;
using HammingStream.Formats.Framing.Reading;

namespace HammingStream.Formats.Sequencing;

/// <summary>What a verified frame, or a group, says about its place in a stream.</summary>
/// <param name="Fields">Its flags, offset and previous CRC.</param>
/// <param name="DataLength">The number of data bytes in it.</param>
/// <param name="WireLength">The input that it takes up.</param>
/// <param name="Seal">Its checksum, which the next frame repeats in whole or in part.</param>
internal readonly record struct SequenceEntry(FrameFields Fields, int DataLength, long WireLength, ulong Seal)
{
    /// <summary>Whether a longer frame around it claims the same place.</summary>
    public bool IsNested { get; init; }

    /// <summary>Whether some of its bytes were missing, or it shares some with the frame before.</summary>
    public bool IsPartial { get; init; }

    /// <inheritdoc cref="Frame.OpensStreamIntact"/>
    public bool OpensStreamIntact { get; init; }

    /// <summary>Whether it is a group, whose harmless repeats have been dealt with already.</summary>
    public bool IsGroup => Fields.IsArchive;

    public static SequenceEntry Of(Frame frame) => new(frame.Fields, frame.DataLength, frame.Extent.WireLength, frame.Crc);

    public static SequenceEntry Of(GroupLabel label) =>
        new(label.Fields, label.Shape.DataLength, label.Shape.WireLength, label.Tag);

    /// <summary>Whether it is the next frame after <paramref name="last"/> by its offset, but not by its previous CRC.</summary>
    public bool BreaksChainFrom(in SequenceEntry last) =>
        last.Fields is { IsWellFormed: true, IsLast: false }
        && Fields is { IsWellFormed: true, IsFirst: false }
        && Fields.DistanceFrom(last.Fields.Offset) == last.DataLength
        && !Fields.ComesAfter(last.Seal);

    /// <summary>Whether all of its stream before it would exactly fill a gap, as one frame or as entries like it.</summary>
    public bool FollowsStartIn(long missingInput) =>
        FollowsRepeatsOf(this, Fields.Offset, missingInput)
        || (Fields.Offset <= HammingOptions.MaxFrameSize && missingInput == FrameLayout.WireLength((int)Fields.Offset));

    /// <summary>Whether entries of the size of <paramref name="usual"/> would exactly fill a gap before this one.</summary>
    public bool FollowsRepeatsOf(in SequenceEntry usual, long missingData, long missingInput)
    {
        if (usual.DataLength == 0 || missingData % usual.DataLength != 0)
        {
            return false;
        }

        long count = missingData / usual.DataLength;
        return missingInput == (IsGroup
            ? count * usual.WireLength
            : FrameLayout.RunLength(count, usual.DataLength, Fields.Version, startsStream: missingData == Fields.Offset));
    }
}
