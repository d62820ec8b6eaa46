namespace HammingStream;

/// <summary>A range of the original data that could not be recovered.</summary>
/// <param name="DecodedByteOffset">Where the range starts in the original data, counting earlier lost ranges.</param>
/// <param name="Length">
/// The number of bytes lost, or null when it cannot be known, as with a missing end. It is 0 for a repeated or late
/// frame, which is dropped.
/// </param>
public readonly record struct HammingDamage(long DecodedByteOffset, long? Length);
