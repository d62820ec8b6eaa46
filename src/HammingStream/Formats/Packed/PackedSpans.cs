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
        ReadOnlySpan<byte> rest = wire;
        var unpacker = new BitUnpacker(kernel, position: 0);
        long corrections = unpacker.Unpack(ref rest, ref destination, listener: null);
        decoded = new DecodedSpan((int)unpacker.Position, corrections);

        // Clean data is never taken for another format.
        return !unpacker.IsInsideByte
            && (corrections == 0 || FormatSigns.JudgeForPacked(OpeningCheck.OpeningOf(wire), kernel.Code) is null)
            && FindLossOfStep(kernel, wire, corrections) is null;
    }

    /// <summary>The error for input that is out of step, or null.</summary>
    /// <param name="kernel">The code's kernel.</param>
    /// <param name="wire">The whole of the input.</param>
    /// <param name="corrections">The number that decoding it took.</param>
    public static Exception? FindLossOfStep(PackedKernel kernel, ReadOnlySpan<byte> wire, long corrections)
    {
        if (corrections < StepRule.FewestCorrections || PackedLength.Decoded(wire.Length) < StepRule.EndingDataBytes)
        {
            return null;
        }

        var rule = new StepRule(kernel);
        if (rule.FindWindowOutOfStep(wire) is { } end)
        {
            return StepRule.LossBefore(end);
        }

        return rule.EndsOutOfStep(wire, wire.Length) ? StepRule.LossBefore(wire.Length) : null;
    }
}
