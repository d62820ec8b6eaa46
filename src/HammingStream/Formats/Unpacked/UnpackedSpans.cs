using HammingStream.Code;
using HammingStream.Formats.Detection;
using HammingStream.Kernels.Unpacked;

namespace HammingStream.Formats.Unpacked;

/// <summary>The whole of some Unpacked data from one span to another, with nothing allocated.</summary>
internal static class UnpackedSpans
{
    /// <summary>
    /// Returns false if the input needs more than correction, or does not fit. A decoder must then start again.
    /// </summary>
    public static bool TryDecode(
        UnpackedKernel kernel, ReadOnlySpan<byte> wire, Span<byte> destination, out DecodedSpan decoded)
    {
        int length = kernel.Decode(wire, destination, stopFlags: ByteCode.Damaged, out long corrections);
        decoded = new DecodedSpan(length, corrections);

        // Clean data is never taken for another format.
        return 2 * length == wire.Length
            && (corrections == 0 || FormatSigns.JudgeForUnpacked(OpeningCheck.OpeningOf(wire), kernel.Code) is null);
    }
}
