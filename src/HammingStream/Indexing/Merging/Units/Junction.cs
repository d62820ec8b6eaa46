namespace HammingStream.Indexing.Merging.Units;

/// <summary>
/// The place between two frames, or two groups. One follows the other if both name the same junction.
/// </summary>
/// <param name="Offset">The number of data bytes before it.</param>
/// <param name="Previous">The low 16 bits of the checksum of what comes before it.</param>
internal readonly record struct Junction(long Offset, ushort Previous);
