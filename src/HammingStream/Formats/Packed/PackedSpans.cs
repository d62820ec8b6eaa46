using HammingStream.Formats.Detection;
using HammingStream.Kernels.Packed;

namespace HammingStream.Formats.Packed;

/// <summary>The whole of some Packed data from one span to another, with nothing allocated.</summary>
internal static class PackedSpans
{
    /// <summary>
    /// Returns false if the input is not whole Packed data, or does not fit. A decoder must then start again.
    /// </summary>
    public static bool TryDecode(
        PackedKernel kernel, ReadOnlySpan<byte> wire, Span<byte> destination, out DecodedSpan decoded)
    {
        ReadOnlySpan<byte> opening = OpeningCheck.OpeningOf(wire);
        var unpacker = new BitUnpacker(kernel, position: 0);
        long corrections = unpacker.Unpack(ref wire, ref destination, listener: null);
        decoded = new DecodedSpan((int)unpacker.Position, corrections);

        // Clean data is never taken for another format.
        return !unpacker.IsInsideByte
            && (corrections == 0 || FormatSigns.JudgeForPacked(opening, kernel.Code) is null);
    }
}
