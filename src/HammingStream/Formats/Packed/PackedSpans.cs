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
        decoded = default;
        bool hasRoom = destination.Length >= PackedLength.Decoded(wire.Length);
        if (!hasRoom || Decode(kernel, wire, destination, out decoded) is not null)
        {
            return false;
        }

        // Clean data is never taken for another format.
        return decoded.CorrectedBits == 0 || FormatSigns.JudgeForPacked(OpeningCheck.OpeningOf(wire), kernel.Code) is null;
    }

    /// <summary>Decodes into a span that has room. Returns the error if the input is out of step or cut short.</summary>
    public static Exception? Decode(
        PackedKernel kernel, ReadOnlySpan<byte> wire, Span<byte> destination, out DecodedSpan decoded)
    {
        var rule = new StepRule(kernel);
        var unpacker = new BitUnpacker(kernel, position: 0);
        long total = 0;
        int? lostAt = null;
        int start = 0;
        while (start < wire.Length && lostAt is null)
        {
            int length = Math.Min(wire.Length - start, StepRule.BlockLength);
            ReadOnlySpan<byte> block = wire.Slice(start, length);
            Corrections corrections = unpacker.Unpack(ref block, ref destination);
            total += corrections.Total;
            if (corrections.MostInWindow >= StepRule.FewestCorrections)
            {
                lostAt = start + rule.FindWindowOutOfStep(wire.Slice(start, length));
            }

            start += length;
        }

        decoded = new DecodedSpan((int)unpacker.Position, total);
        bool mayEndOutOfStep = total >= StepRule.FewestCorrections && decoded.Length >= StepRule.EndingDataBytes;
        if (lostAt is null && mayEndOutOfStep && rule.EndsOutOfStep(wire, wire.Length))
        {
            lostAt = wire.Length;
        }

        return lostAt is { } end ? StepRule.LossBefore(end) : unpacker.Truncation;
    }
}
