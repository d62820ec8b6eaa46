namespace HammingStream.Formats;

/// <summary>What came of decoding into a span.</summary>
/// <param name="Length">The number of bytes written.</param>
/// <param name="CorrectedBits">The number of bits corrected.</param>
internal readonly record struct DecodedSpan(int Length, long CorrectedBits);
