namespace HammingStream.Formats.Packed;

/// <summary>Sizes in the Packed format, computed a group at a time so that nothing overflows.</summary>
internal static class PackedLength
{
    public const int BitsPerByte = 14;
    public const long MaxDecoded = long.MaxValue / 7 * 4;

    public static long Encoded(long decoded) => (decoded >> 2) * 7 + ((decoded & 3) * 2);

    public static long Decoded(long encoded) => (encoded / 7 * 4) + (encoded % 7 / 2);

    /// <summary>The encoded byte that holds the first bit of decoded byte <paramref name="position"/>.</summary>
    public static long StartOf(long position) => Encoded(position) - Math.Sign(position & 3);
}
