using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace HammingStream.Formats.Framing;

/// <summary>What a frame's body starts with: its flags, its offset, and the checksum of what comes before it.</summary>
/// <remarks>
/// In bits: version (4), first (1), last (1), fill (2), offset (40), previous (16, or 64 in version 3).
/// </remarks>
internal readonly record struct FrameFields
{
    /// <summary>A Framed stream's first frame. In old data, every frame.</summary>
    public const int ShortVersion = 1;

    public const int ArchiveVersion = 2;

    /// <summary>A Framed stream's later frames, which hold the whole CRC of the frame before.</summary>
    public const int LongVersion = 3;

    /// <summary>Where <see cref="Previous"/> starts.</summary>
    public const int PreviousAt = 6;

    public const int ShortLength = PreviousAt + sizeof(ushort);
    public const int LongLength = PreviousAt + sizeof(ulong);

    private const int OffsetBits = 40;
    private const long OffsetMask = (1L << OffsetBits) - 1;
    private const int FirstFlag = 8;
    private const int LastFlag = 4;

    // The six bytes before the previous checksum, as one big-endian number.
    private readonly ulong _flagsAndOffset;

    /// <summary>Keeps as much of the checksum <paramref name="previous"/> as the version has room for.</summary>
    public FrameFields(int version, bool isFirst, bool isLast, int fill, long offset, ulong previous)
    {
        _flagsAndOffset = (FlagsFor(version, isFirst, isLast, fill) << OffsetBits) | WrappedOffset(offset);
        Previous = Kept(previous);
    }

    /// <summary>Reads the start of a body.</summary>
    /// <remarks>Most callers want only the flags, and inlining drops the rest.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public FrameFields(ReadOnlySpan<byte> body)
    {
        ulong start = BinaryPrimitives.ReadUInt64BigEndian(body);
        _flagsAndOffset = start >> 16;
        Previous = Version == LongVersion ? BinaryPrimitives.ReadUInt64BigEndian(body[PreviousAt..]) : (ushort)start;
    }

    public int Version => Flags >> 4;

    /// <summary>Versions 0 and 15, which runs of 0x00 and 0xFF would give, will never be used.</summary>
    public bool IsNewer => Version is > LongVersion and < 15;

    public bool IsArchive => Version == ArchiveVersion;

    public bool IsConsistent => !IsFirst || (Offset == 0 && Previous == 0 && Version != LongVersion);

    /// <summary>Whether these could be the fields of a Framed frame.</summary>
    public bool IsWellFormed => Version is ShortVersion or LongVersion && IsConsistent;

    public bool IsFirst => (Flags & FirstFlag) != 0;

    public bool IsLast => (Flags & LastFlag) != 0;

    /// <summary>The bytes added to make the body a multiple of four long.</summary>
    public int Fill => Flags & 3;

    /// <summary>Where the frame's data stands in its stream, modulo 2^40.</summary>
    public long Offset => (long)_flagsAndOffset & OffsetMask;

    /// <summary>The previous frame's CRC or the previous group's tag. Only version 3 has more than its low 16 bits.</summary>
    public ulong Previous { get; }

    /// <summary>The bytes that they take up.</summary>
    public int Length => ShortLength + ExtraLength(Version);

    private int Flags => (int)(_flagsAndOffset >> OffsetBits);

    /// <summary>The version in which the encoder writes a Framed frame.</summary>
    public static int VersionToWrite(bool isFirst) => isFirst ? ShortVersion : LongVersion;

    /// <summary>By how much a frame's size is more than its data length.</summary>
    public static int ExtraLength(int version) => version == LongVersion ? LongLength - ShortLength : 0;

    /// <summary>As much of a checksum as <see cref="Previous"/> holds in this version.</summary>
    public ulong Kept(ulong checksum) => Version == LongVersion ? checksum : (ushort)checksum;

    /// <summary>Whether the frame or group before had this checksum.</summary>
    public bool ComesAfter(ulong checksum) => Previous == Kept(checksum);

    /// <summary>Whether the versions allow the two in one stream. All a stream's later frames have the same one.</summary>
    public bool CanComeAfter(FrameFields earlier) =>
        earlier.IsFirst ? IsArchive == earlier.IsArchive : Version == earlier.Version;

    /// <summary>How far past <paramref name="offset"/> the frame starts, taking the nearer way round.</summary>
    public long DistanceFrom(long offset) => (Offset - offset) << 24 >> 24;

    public FrameFields WithVersion(int version) => new(version, IsFirst, IsLast, Fill, Offset, Previous);

    public void Write(Span<byte> body)
    {
        BinaryPrimitives.WriteUInt64BigEndian(body, (_flagsAndOffset << 16) | (ushort)Previous);
        if (Version == LongVersion)
        {
            BinaryPrimitives.WriteUInt64BigEndian(body[PreviousAt..], Previous);
        }
    }

    private static ulong FlagsFor(int version, bool isFirst, bool isLast, int fill) =>
        (BitField.Fit(version, 4, nameof(version)) << 4)
        | (isFirst ? FirstFlag : 0UL)
        | (isLast ? LastFlag : 0UL)
        | BitField.Fit(fill, 2, nameof(fill));

    /// <summary>The formats define the offset modulo 2^40, so this is the one field that may wrap.</summary>
    private static ulong WrappedOffset(long offset) => BitField.Fit(offset, 62, nameof(offset)) & OffsetMask;
}
