using HammingStream.Code;
using HammingStream.Formats.Framing;

namespace HammingStream.Formats.Detection;

/// <summary>What the first bytes of each format look like, so that an error can name the options to use.</summary>
internal static class FormatSigns
{
    /// <summary>The bytes from which Packed data, or a layout, can be told for certain.</summary>
    public const int SampleLength = 56;

    // Other bytes are a codeword once in 16 times. Long runs of a few values, such as a burst of zeros, say nothing.
    private const int FewestLayoutBytes = 16;
    private const int FewestDistinctCodewords = 4;
    private const int FewestDistinctPackedBytes = 8;

    private static readonly (ByteCode Code, HammingDamageKind Kind)[] Layouts =
    [
        (ByteCode.Default, HammingDamageKind.UnpackedData),
        (ByteCode.Extended, HammingDamageKind.ExtendedLayoutData),
        (ByteCode.Liquid84, HammingDamageKind.Liquid84LayoutData),
        (ByteCode.Teletext, HammingDamageKind.TeletextLayoutData),
    ];

    /// <summary>Whether input that a Framed decoder has found no frame in is surely another format, and not a corrupt start.</summary>
    public static bool IsSurelyUnframed(ReadOnlySpan<byte> opening)
    {
        if (opening.Length < SampleLength)
        {
            return false;
        }

        bool hasBlankHeader = !opening[..Delimiter.Length].ContainsAnyExcept(opening[0]);
        return LooksPacked(opening) || (!hasBlankHeader && FindLayout(opening[..SampleLength]) is not null);
    }

    /// <summary>Why a Framed decoder has found no frame in input that opens like this.</summary>
    public static HammingDamageKind JudgeForFramed(ReadOnlySpan<byte> opening)
    {
        ReadOnlySpan<byte> sample = opening[..Math.Min(opening.Length, SampleLength)];

        // This comes first, because the zeros that UTF-16 puts between Unpacked bytes are codewords too.
        if (LooksLikeUtf16(sample))
        {
            return HammingDamageKind.Utf16Text;
        }

        if (FindLayout(sample) is var (_, layout))
        {
            return layout;
        }

        if (ResemblesPacked(sample))
        {
            return HammingDamageKind.PackedData;
        }

        ReadOnlySpan<byte> inverted = Invert(sample, stackalloc byte[SampleLength]);
        bool isInverted = JudgeHeader(inverted) is not null || FindLayout(inverted) is not null;
        return isInverted ? HammingDamageKind.InvertedData : HammingDamageKind.NoFrames;
    }

    /// <summary>Why a Packed decoder should refuse this input, or null. It never refuses clean data of its own.</summary>
    public static HammingDamageKind? JudgeForPacked(ReadOnlySpan<byte> opening, CodeTables code)
    {
        if (JudgeHeaderEitherWayUp(opening) is { } frames)
        {
            return CountInvalidCodewords(opening[..Delimiter.Length], code) == 0 ? null : frames;
        }

        int invalid = CountInvalidCodewords(opening, code);
        HammingDamageKind? layout = FindLayoutThatFitsBetter(opening, invalid);
        bool isUnlikePacked = invalid > opening.Length / 3 || layout is not null;
        return isUnlikePacked && LooksLikeUtf16(opening) ? HammingDamageKind.Utf16Text : layout;
    }

    /// <summary>Why an Unpacked decoder should refuse this input, or null. It never refuses data that it reads rightly.</summary>
    public static HammingDamageKind? JudgeForUnpacked(ReadOnlySpan<byte> opening, ByteCode code)
    {
        if (JudgeHeaderEitherWayUp(opening) is { } frames)
        {
            return IsMostlyClean(opening[..Delimiter.Length], code) ? null : frames;
        }

        // Clean data never opens with a byte order mark, because no two codewords differ in just one bit.
        bool isClean = IsMostlyClean(opening, code);
        if (LooksLikeUtf16(opening) && (!isClean || IsMostlyLatin(opening)))
        {
            return HammingDamageKind.Utf16Text;
        }

        if (isClean)
        {
            return null;
        }

        if (FindLayout(opening) is var (other, kind))
        {
            return ReadAlike(opening, code, other) ? null : kind;
        }

        return LooksPacked(opening) ? HammingDamageKind.PackedData : null;
    }

    /// <summary>
    /// Says whether the input opens with a frame's header. An archive's body has no fill, which rules it out for three
    /// lengths in four. The fourth counts as an archive's, because Archive options read both formats.
    /// </summary>
    private static HammingDamageKind? JudgeHeader(ReadOnlySpan<byte> opening)
    {
        if (opening.Length < Delimiter.Length
            || !Delimiter.TryRead(opening, Delimiter.Strict, out Delimiter header)
            || header.IsTrailer)
        {
            return null;
        }

        bool mayBeArchive = header == DelimiterPair.ForArchive(header.WireLength).Header;
        return mayBeArchive ? HammingDamageKind.ArchiveData : HammingDamageKind.FramedData;
    }

    private static HammingDamageKind? JudgeHeaderEitherWayUp(ReadOnlySpan<byte> opening)
    {
        ReadOnlySpan<byte> header = opening[..Math.Min(opening.Length, Delimiter.Length)];
        bool isInverted = JudgeHeader(Invert(header, stackalloc byte[Delimiter.Length])) is not null;
        return isInverted ? HammingDamageKind.InvertedData : JudgeHeader(header);
    }

    private static ReadOnlySpan<byte> Invert(ReadOnlySpan<byte> bytes, Span<byte> room)
    {
        for (int index = 0; index < bytes.Length; index++)
        {
            room[index] = (byte)~bytes[index];
        }

        return room[..bytes.Length];
    }

    /// <summary>
    /// A byte order mark, and then many ASCII characters. About half of all encoded bytes become those.
    /// </summary>
    private static bool LooksLikeUtf16(ReadOnlySpan<byte> opening)
    {
        if (opening.Length < FewestLayoutBytes || opening is not [0xFF, 0xFE, ..])
        {
            return false;
        }

        int asciiCharacters = 0;
        for (int index = 2; index + 1 < opening.Length; index += 2)
        {
            asciiCharacters += opening[index] is > 0 and < 0x80 && opening[index + 1] == 0 ? 1 : 0;
        }

        return asciiCharacters >= opening.Length / 16;
    }

    /// <summary>Whether most UTF-16 characters have a high byte of zero, which passes for a codeword.</summary>
    private static bool IsMostlyLatin(ReadOnlySpan<byte> opening)
    {
        int others = 0;
        for (int index = 3; index < opening.Length; index += 2)
        {
            others += Math.Sign(opening[index]);
        }

        return others <= opening.Length / 8;
    }

    // 64 valid codewords in a row are no accident.
    private static bool LooksPacked(ReadOnlySpan<byte> opening) =>
        opening.Length >= SampleLength
        && CountInvalidCodewords(opening[..SampleLength], CodeTables.Default) == 0
        && IsVaried(opening[..SampleLength]);

    // This is enough for advice, though not for a refusal. Of other bytes, seven codewords in eight are invalid.
    private static bool ResemblesPacked(ReadOnlySpan<byte> sample) =>
        CountInvalidCodewords(sample, CodeTables.Default) <= sample.Length / 8 && IsVaried(sample);

    private static bool IsVaried(ReadOnlySpan<byte> bytes) =>
        bytes.ToArray().Distinct().Count() >= FewestDistinctPackedBytes;

    /// <summary>Counts the whole Packed codewords in <paramref name="bytes"/> that are not valid.</summary>
    private static int CountInvalidCodewords(ReadOnlySpan<byte> bytes, CodeTables code)
    {
        int invalid = 0;
        int bits = 0;
        int bitCount = 0;
        foreach (byte value in bytes)
        {
            bits = (bits << 8) | value;
            for (bitCount += 8; bitCount >= GeneratorMatrix.WordBits; bitCount -= GeneratorMatrix.WordBits)
            {
                invalid += Math.Sign(code.Syndromes[(bits >> (bitCount - GeneratorMatrix.WordBits)) & 0x7F]);
            }
        }

        return invalid;
    }

    /// <summary>
    /// Packed data that is mostly zeros or ones nearly fits a layout too. So the layout must leave fewer faults than
    /// Packed does, and a single flip is never held against Packed.
    /// </summary>
    private static HammingDamageKind? FindLayoutThatFitsBetter(ReadOnlySpan<byte> bytes, int faultsAsPacked)
    {
        if (faultsAsPacked <= 1 || FindLayout(bytes) is not var (code, kind))
        {
            return null;
        }

        int faultsInLayout = 0;
        foreach (byte value in bytes)
        {
            faultsInLayout += code.Codewords.Contains(value) ? 0 : 1;
        }

        return faultsInLayout < faultsAsPacked ? kind : null;
    }

    /// <summary>The built-in layout that nearly all the bytes are codewords of.</summary>
    private static (ByteCode Code, HammingDamageKind Kind)? FindLayout(ReadOnlySpan<byte> bytes)
    {
        (ByteCode, HammingDamageKind)? best = null;
        int fewestOthers = bytes.Length / FewestLayoutBytes;
        foreach ((ByteCode code, HammingDamageKind kind) in bytes.Length >= FewestLayoutBytes ? Layouts : [])
        {
            int others = 0;
            int nibblesSeen = 0;
            foreach (byte value in bytes)
            {
                int nibble = code.Codewords.IndexOf(value);
                others += nibble < 0 ? 1 : 0;
                nibblesSeen |= nibble < 0 ? 0 : 1 << nibble;
            }

            if (others <= fewestOthers && int.PopCount(nibblesSeen) >= FewestDistinctCodewords)
            {
                best = (code, kind);
                fewestOthers = others - 1;
            }
        }

        return best;
    }

    private static bool IsMostlyClean(ReadOnlySpan<byte> bytes, ByteCode code)
    {
        int unclean = 0;
        foreach (byte value in bytes)
        {
            unclean += Math.Sign(code.Entries[value] & 15);
        }

        return unclean <= bytes.Length / 4;
    }

    private static bool ReadAlike(ReadOnlySpan<byte> bytes, ByteCode one, ByteCode other)
    {
        foreach (byte value in bytes)
        {
            if (other.Codewords.Contains(value) && (one.Entries[value] & ~ByteCode.Corrected) != other.Entries[value])
            {
                return false;
            }
        }

        return true;
    }
}
