using HammingStream.Formats.Sequencing.Groups;

namespace HammingStream.Formats.Sequencing;

/// <summary>
/// A place just after a frame or a group, with all that a <see cref="Sequencer"/> needs to go on from there as if it had
/// read what comes before. The default is the start of the input.
/// </summary>
/// <param name="WireOffset">The offset in the input.</param>
/// <param name="DataOffset">The offset in the data.</param>
/// <param name="Sequence">The state of the sequence, which must not be changed.</param>
/// <param name="Group">The group that it comes after, if it comes after one.</param>
internal readonly record struct SeekPoint(long WireOffset, long DataOffset, FrameSequence? Sequence, PlacedGroup? Group)
{
    /// <summary>Where the next frame is due, which is further on if the group's last frames are gone.</summary>
    public long Boundary => Group?.End ?? WireOffset;

    /// <summary>Whether it lies inside a stream.</summary>
    public bool IsInStream => Sequence is { IsOpen: true };

    public bool IsInFramedStream => IsInStream && Group is null;

    /// <summary>The point after the next group, which goes on with its stream or begins another.</summary>
    public SeekPoint After(PlacedGroup group)
    {
        SequenceEntry entry = SequenceEntry.Of(group.Label);
        long streamOffset = Sequence?.ExpectedOffset ?? 0;
        long skipped = entry.Fields.DistanceFrom(streamOffset);
        FrameSequence sequence = FrameSequence.After(Sequence, entry, streamOffset + skipped);
        return new SeekPoint(group.End, DataOffset + skipped + entry.DataLength, sequence, group);
    }
}
