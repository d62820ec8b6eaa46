namespace HammingStream;

/// <summary>A range of a stream that was not found in the sources of a merge, and cannot be rebuilt.</summary>
/// <param name="DecodedByteOffset">Where it starts in the original data.</param>
/// <param name="Length">
/// The number of data bytes in it, or null if that is not known, as when the end is missing.
/// </param>
/// <param name="EncodedByteOffset">
/// Where it starts in the stream as its encoder wrote it. For Framed data whose frames differ in length, as after
/// flushes, the encoded figures are estimates.
/// </param>
/// <param name="EncodedLength">Its length there, or null if that is not known.</param>
public readonly record struct HammingGap(
    long DecodedByteOffset, long? Length, long EncodedByteOffset, long? EncodedLength)
{
    /// <summary>Why the start of the range is lost.</summary>
    public HammingDamageKind Kind { get; init; }
}
