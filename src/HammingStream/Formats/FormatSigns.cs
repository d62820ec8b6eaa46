using HammingStream.Code;
using HammingStream.Formats.Framed.Frames;

namespace HammingStream.Formats;

/// <summary>What the first bytes of each format look like, so that an error can name the options to use.</summary>
internal static class FormatSigns
{
    public const string UseFramed = "This is Framed data. Read it with HammingOptions.Framed.";

    private const int PackedSampleLength = 56;
    private const int FewestDistinctBytes = 8;

    public static bool OpensWithFrameHeader(ReadOnlySpan<byte> opening) =>
        opening.Length >= Delimiter.Length && Delimiter.TryRead(opening, Delimiter.Strict, out Delimiter header) && !header.IsTrailer;

    /// <summary>64 valid codewords in a row are no accident, unless they are a run such as a burst of zeros.</summary>
    public static bool LooksPacked(ReadOnlySpan<byte> opening) =>
        opening.Length >= PackedSampleLength
        && IsCleanPacked(opening[..PackedSampleLength], CodeTables.Default)
        && CountDistinct(opening[..PackedSampleLength]) >= FewestDistinctBytes;

    /// <summary>Whether each whole codeword in <paramref name="bytes"/> is valid.</summary>
    public static bool IsCleanPacked(ReadOnlySpan<byte> bytes, CodeTables code)
    {
        int bits = 0;
        int bitCount = 0;
        foreach (byte value in bytes)
        {
            bits = (bits << 8) | value;
            for (bitCount += 8; bitCount >= GeneratorMatrix.WordBits; bitCount -= GeneratorMatrix.WordBits)
            {
                if (code.Syndromes[(bits >> (bitCount - GeneratorMatrix.WordBits)) & 0x7F] != 0)
                {
                    return false;
                }
            }
        }

        return true;
    }

    private static int CountDistinct(ReadOnlySpan<byte> bytes)
    {
        int distinct = 0;
        for (int index = 0; index < bytes.Length; index++)
        {
            distinct += bytes[..index].Contains(bytes[index]) ? 0 : 1;
        }

        return distinct;
    }
}
