using System.Buffers.Binary;
using System.Numerics;
using HammingStream.Kernels.Packed;

namespace HammingStream.Formats.Packed;

/// <summary>
/// Says whether a stretch of input is out of step: many of its words need correcting, while at another bit offset
/// all are clean. That is what follows a dropped or inserted byte, or a join.
/// </summary>
internal readonly struct StepRule(PackedKernel kernel)
{
    /// <summary>The input is judged in windows of this many bytes, counted from its start.</summary>
    public const int WindowLength = OffsetKernel.WindowLength;

    /// <summary>
    /// How much input to decode before asking whether it took enough corrections to be worth a look. Less would slow
    /// clean input down, and more would add up the corrections of light noise.
    /// </summary>
    public const int BlockLength = 2048 * WindowLength;

    /// <summary>The data bytes before the end that are judged once more, since they may fill no window.</summary>
    public const int EndingDataBytes = EndingGroups * PackedKernel.DataBytes;

    /// <summary>Input with fewer corrections than this is in step.</summary>
    public const int FewestCorrections = 8;

    private const int EndingGroups = 2;
    private const int WordBits = OffsetKernel.WordBits;
    private const int GroupBits = OffsetKernel.GroupBits;
    private const int WordsPerGroup = GroupBits / WordBits;

    // A few values that repeat can be clean at another offset by chance.
    private const int FewestDistinctWords = 5;

    /// <summary>The error for input that was found to be out of step once this many bytes of it had come.</summary>
    public static Exception LossBefore(long inputLength)
    {
        // The window that the slip fell in is partly in step, so it is the next one that shows it.
        long suspect = Math.Max(0, inputLength - (2 * WindowLength));
        var damage = new HammingDamage(PackedLength.Decoded(suspect), Length: null)
        {
            Kind = HammingDamageKind.LostStep,
            EncodedByteOffset = suspect,
        };
        string message = $"The Packed data has lost step before byte {inputLength}: bytes were dropped or inserted, "
            + $"or another stream was appended. The output is wrong from about offset {damage.DecodedByteOffset} on. "
            + "Use HammingOptions.Framed for data that must survive that.";
        return HammingDamage.ToException(message, damage);
    }

    /// <summary>Where the first window that is out of step ends, if there is one.</summary>
    /// <param name="input">Input from the start of a window.</param>
    public int? FindWindowOutOfStep(ReadOnlySpan<byte> input)
    {
        Span<ulong> groups = stackalloc ulong[OffsetKernel.WindowGroups];
        int end = 0;
        while (true)
        {
            end += kernel.Offsets.SkipToCandidate(input[end..]) + WindowLength;
            if (end > input.Length)
            {
                return null;
            }

            ReadGroupsBefore(input[..end], spareBits: 0, groups);
            if (IsOutOfStep(groups))
            {
                return end;
            }
        }
    }

    /// <param name="lastBytes">The end of the input, with at least <see cref="EndingDataBytes"/> in it.</param>
    /// <param name="inputLength">The length of all the input.</param>
    public bool EndsOutOfStep(ReadOnlySpan<byte> lastBytes, long inputLength)
    {
        int partGroupBits = (int)(inputLength % PackedKernel.EncodedBytes) * 8;
        int spareBits = partGroupBits % PackedLength.BitsPerByte;
        Span<ulong> groups = stackalloc ulong[EndingGroups];
        ReadGroupsBefore(lastBytes[..^(spareBits / 8)], spareBits % 8, groups);
        return groups[0] != groups[1] && IsOutOfStep(groups);
    }

    /// <summary>Reads the groups that end <paramref name="spareBits"/> before the input does.</summary>
    private static void ReadGroupsBefore(ReadOnlySpan<byte> input, int spareBits, Span<ulong> groups)
    {
        for (int index = groups.Length - 1; index >= 0; index--, input = input[..^PackedKernel.EncodedBytes])
        {
            ulong bits = input.Length >= sizeof(ulong)
                ? BinaryPrimitives.ReadUInt64BigEndian(input[^sizeof(ulong)..])
                : ((ulong)BinaryPrimitives.ReadUInt32BigEndian(input) << 24) | BinaryPrimitives.ReadUInt32BigEndian(input[3..]);
            groups[index] = (bits >> spareBits) % (1UL << GroupBits);
        }
    }

    private static int WordOf(ulong group, int index, int offset) =>
        (int)(group >> (GroupBits - ((index + 1) * WordBits) - offset)) & 0x7F;

    private static int CountDistinctWords(ReadOnlySpan<ulong> groups, int offset)
    {
        // Two codewords differ in three bits, so their last six tell them apart.
        ulong seen = 0;
        foreach (ulong group in groups)
        {
            for (int index = 0; index < WordsPerGroup - 1; index++)
            {
                seen |= 1UL << (WordOf(group, index, offset) & 0x3F);
            }
        }

        return BitOperations.PopCount(seen);
    }

    private static bool RepeatsEachByte(ReadOnlySpan<byte> perWord) => perWord[2..].SequenceEqual(perWord[..^2]);

    private bool IsOutOfStep(ReadOnlySpan<ulong> groups)
    {
        int offsets = ~0;
        for (int index = 0; index < groups.Length && offsets != 0; index++)
        {
            offsets &= kernel.Offsets.OtherCleanOffsets(groups[index]);
        }

        for (; offsets != 0; offsets &= offsets - 1)
        {
            if (CountDistinctWords(groups, BitOperations.TrailingZeroCount(offsets)) >= FewestDistinctWords)
            {
                return IsUnlikelyInStep(groups);
            }
        }

        return false;
    }

    /// <summary>
    /// Whether it takes many flips, by chance, to read the groups as they stand. The same flips in every byte are no
    /// chance but a faulty line, and neither are flips that leave every byte the same.
    /// </summary>
    private bool IsUnlikelyInStep(ReadOnlySpan<ulong> groups)
    {
        Span<byte> syndromes = stackalloc byte[groups.Length * WordsPerGroup];
        Span<byte> nibbles = stackalloc byte[syndromes.Length];
        int corrections = 0;
        for (int index = 0; index < syndromes.Length; index++)
        {
            int word = WordOf(groups[index / WordsPerGroup], index % WordsPerGroup, offset: 0);
            syndromes[index] = kernel.Code.Syndromes[word];
            nibbles[index] = (byte)(kernel.Code.Decoded[word] >> 4);
            corrections += syndromes[index] == 0 ? 0 : 1;
        }

        return corrections >= FewestCorrections && !RepeatsEachByte(syndromes) && !RepeatsEachByte(nibbles);
    }
}
