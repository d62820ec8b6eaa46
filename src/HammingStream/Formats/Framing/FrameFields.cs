namespace HammingStream.Formats.Framing;

/// <summary>The first eight bytes of a frame's body, read as one big-endian number.</summary>
/// <remarks>From the top: version (4 bits), first (1), last (1), fill (2), offset (40), previous (16).</remarks>
internal readonly record struct FrameFields(ulong Bits)
{
    public const int Length = sizeof(ulong);
    public const int FramedVersion = 1;
    public const int ArchiveVersion = 2;

    private const long OffsetMask = (1L << 40) - 1;

    public FrameFields(int version, bool isFirst, bool isLast, int fill, long offset, ushort previous)
        : this((Flags(version, isFirst, isLast, fill) << 56) | (WrappedOffset(offset) << 16) | previous)
    {
    }

    public int Version => (int)(Bits >> 60);

    /// <summary>Versions 0 and 15, which runs of 0x00 and 0xFF would give, will never be used.</summary>
    public bool IsNewer => Version is > ArchiveVersion and < 15;

    public bool IsArchive => Version == ArchiveVersion;

    public bool IsConsistent => !IsFirst || (Offset == 0 && Previous == 0);

    /// <summary>Whether these could be the fields of a version 1 frame.</summary>
    public bool IsWellFormed => Version == FramedVersion && IsConsistent;

    public bool IsFirst => (Bits & (8UL << 56)) != 0;

    public bool IsLast => (Bits & (4UL << 56)) != 0;

    /// <summary>The bytes added to make the body a multiple of four long.</summary>
    public int Fill => (int)(Bits >> 56) & 3;

    /// <summary>Where the frame's data stands in its stream, modulo 2^40.</summary>
    public long Offset => (long)(Bits >> 16) & OffsetMask;

    /// <summary>The low 16 bits of the previous frame's CRC.</summary>
    public ushort Previous => (ushort)Bits;

    /// <summary>How far past <paramref name="offset"/> the frame starts, taking the nearer way round.</summary>
    public long DistanceFrom(long offset) => (Offset - offset) << 24 >> 24;

    private static ulong Flags(int version, bool isFirst, bool isLast, int fill) =>
        (BitField.Fit(version, 4, nameof(version)) << 4)
        | (isFirst ? 8UL : 0)
        | (isLast ? 4UL : 0)
        | BitField.Fit(fill, 2, nameof(fill));

    /// <summary>The formats define the offset modulo 2^40, so this is the one field that may wrap.</summary>
    private static ulong WrappedOffset(long offset) => BitField.Fit(offset, 62, nameof(offset)) & OffsetMask;
}
