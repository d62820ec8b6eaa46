namespace HammingStream.Link.Packets;

/// <summary>An acknowledgement: what its sender has received, and what more it can take.</summary>
/// <param name="Latest">The number of the latest packet that arrived.</param>
/// <param name="Earlier">Bit i is set if the packet numbered <c>Latest - 1 - i</c> arrived.</param>
/// <param name="Received">The offset before which every byte has arrived. Only this confirms data.</param>
/// <param name="Room">How many bytes past that offset may be sent.</param>
internal readonly record struct Ack(byte Latest, ushort Earlier, long Received, int Room)
{
    public const int Length = 7;

    /// <summary>How many packets before the latest an acknowledgement tells of.</summary>
    public const int MapLength = 16;

    /// <summary>Under half of what 16 bits can count, so that the rest of an offset can be inferred.</summary>
    public const int MaxRoom = short.MaxValue;

    /// <summary>Whether the packet that was sent this many before the latest is known to have arrived.</summary>
    public bool Covers(long age) => age == 0 || (age <= MapLength && (Earlier & (1 << (int)(age - 1))) != 0);
}
