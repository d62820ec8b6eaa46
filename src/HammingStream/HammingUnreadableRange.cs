namespace HammingStream;

/// <summary>A range of the encoded input that the inner stream could not read, such as a bad sector.</summary>
/// <param name="EncodedByteOffset">Where the range starts, counted from where the inner stream stood at first.</param>
/// <param name="Length">The number of bytes in it.</param>
/// <param name="Error">What the inner stream threw.</param>
public readonly record struct HammingUnreadableRange(long EncodedByteOffset, int Length, IOException Error);
