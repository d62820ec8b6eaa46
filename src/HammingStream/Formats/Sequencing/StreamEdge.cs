using HammingStream.Formats.Framing;

namespace HammingStream.Formats.Sequencing;

/// <summary>
/// The start or the end of a stream. A run that is dropped across a join can leave the rest of a short stream there.
/// That remnant is mended away as if it were damage, and only its one delimiter shows that a stream is lost.
/// </summary>
/// <remarks>A delimiter just where the stream's own should be was written over it, and shows no loss.</remarks>
/// <param name="Offset">Where the edge would be in the input, if the stream had lost no bytes.</param>
/// <param name="FrameLength">The wire length of the stream's frame at that edge.</param>
internal readonly record struct StreamEdge(long Offset, long FrameLength)
{
    /// <summary>For an end: whether the gap after it closes with another stream's trailer.</summary>
    public bool HasOtherTrailer(in Gap gap) => IsOther(gap.LengthByTrailer) && gap.End != Offset;

    /// <summary>For a start: whether the gap before it opens with another stream's header.</summary>
    public bool HasOtherHeader(in Gap gap) => IsOther(gap.LengthByHeader) && gap.Start != Offset;

    private bool IsOther(int frameLength) => frameLength != 0 && frameLength != FrameLength;
}
