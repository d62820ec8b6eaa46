namespace HammingStream.Streams.Reading;

/// <summary>What the read loop asks of its source.</summary>
/// <param name="SizeHint">How many bytes are worth fetching.</param>
/// <param name="IsZeroByteRead">Whether the caller only waits for data, and so wants no buffer held meanwhile.</param>
/// <param name="TimeSpent">How long the read has gone on without progress, which counts against its timeout.</param>
internal readonly record struct FillRequest(int SizeHint, bool IsZeroByteRead, TimeSpan TimeSpent = default);
