using HammingStream.Code;
using HammingStream.Formats.Framed.Frames;
using HammingStream.Kernels.Packed;

namespace HammingStream.Formats.Framed.Finding;

/// <summary>Tells input in another format from Framed input whose start is ruined.</summary>
internal static class UnframedInput
{
    private const int SampleGroups = 8;
    private const int FewestDistinctBytes = 8;

    /// <summary>Whether to give up on input in which no frame has been found.</summary>
    /// <param name="input">The input so far.</param>
    /// <param name="ended">Whether there is no more.</param>
    /// <param name="patient">Whether frames are still wanted after any amount of other data.</param>
    public static bool IsEvident(FrameInput input, bool ended, bool patient) =>
        !input.SawDelimiter && (LooksPacked(input.Opening)
            || (ended && input.Position >= (patient ? FrameLayout.MinWireLength : Delimiter.Length))
            || (!patient && input.Position > FrameLayout.MaxWireLength + Delimiter.Length));

    // 64 valid codewords in a row are no accident, unless they are a run such as a burst of zeros.
    private static bool LooksPacked(ReadOnlySpan<byte> opening)
    {
        if (opening.Length < SampleGroups * PackedKernel.EncodedBytes)
        {
            return false;
        }

        Span<byte> sample = stackalloc byte[SampleGroups * PackedKernel.DataBytes];
        new PackedKernel(CodeTables.Default).Decode(opening, sample, out long corrections);
        int distinct = 0;
        for (int index = 0; index < sample.Length && corrections == 0; index++)
        {
            distinct += sample[..index].Contains(sample[index]) ? 0 : 1;
        }

        return distinct >= FewestDistinctBytes;
    }
}
