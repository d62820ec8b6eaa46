namespace HammingStream.Indexing.Merging.Units;

/// <summary>
/// The place between two frames, or two groups. One follows the other if both name the same junction.
/// </summary>
/// <param name="Offset">The number of data bytes before it.</param>
/// <param name="Previous">As much of the checksum of what comes before it as the later one holds.</param>
internal readonly record struct Junction(long Offset, ulong Previous);
