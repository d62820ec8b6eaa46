using HammingStream.Formats.Framing.Reading;

namespace HammingStream.Indexing.Merging.Sources;

/// <summary>How a copy of a frame was recognised, the best first.</summary>
internal enum CopyQuality
{
    /// <summary>It verified with no more than a few flips corrected.</summary>
    Intact,
    Verified,
    Labelled,

    /// <summary>Nothing but its position suggests that it is this frame.</summary>
    Presumed,
}

/// <summary>An offset in one of the sources.</summary>
internal readonly record struct SourcePosition(MergeSource Source, long Offset)
{
    /// <summary>The offset if all the sources are counted, one after the other.</summary>
    public long Overall => Source.BytesBefore + Offset;
}

/// <summary>Where a copy of a frame, or of a run of frames, can be read.</summary>
/// <param name="Row">Its row, or 0 in version 1.</param>
/// <param name="Quality">How far it can be believed.</param>
/// <param name="Source">The source that it is in.</param>
/// <param name="Place">Where it lies there.</param>
/// <param name="OtherStart">For a frame that lies in two pieces: where it would start if its second piece were whole.</param>
internal readonly record struct FrameCopy(
    int Row, CopyQuality Quality, MergeSource Source, Splice Place, SourcePosition? OtherStart = null)
{
    public SourcePosition Start => new(Source, Place.Extent.Start);

    public SourcePosition End => OtherStart is { } other
        ? other with { Offset = other.Offset + Place.Extent.WireLength }
        : new SourcePosition(Source, Place.Extent.End);

    /// <summary>Fills room that is as long as its extent.</summary>
    public async ValueTask ReadAsync(ArraySegment<byte> room)
    {
        if (OtherStart is not { } other)
        {
            await Source.FillAsync(Place.Extent.Start, room).ConfigureAwait(false);
            return;
        }

        await Source.FillAsync(Place.Extent.Start, room.Slice(0, Place.Join)).ConfigureAwait(false);
        await other.Source.FillAsync(other.Offset + Place.Join, room.Slice(Place.Join)).ConfigureAwait(false);
    }
}
