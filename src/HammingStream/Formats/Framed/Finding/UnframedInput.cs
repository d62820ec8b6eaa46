using HammingStream.Code;
using HammingStream.Kernels.Packed;

namespace HammingStream.Formats.Framed.Finding;

/// <summary>Tells input in another format from Framed input whose start is ruined.</summary>
internal static class UnframedInput
{
    private const int SampleGroups = 8;
    private const int FewestDistinctBytes = 8;

    /// <summary>64 valid codewords in a row are no accident, unless they are a run such as a burst of zeros.</summary>
    public static bool LooksPacked(ReadOnlySpan<byte> opening)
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
