using HammingStream.Code;
using HammingStream.Kernels.Unpacked;

namespace HammingStream;

/// <summary>
/// How a device puts one codeword in each byte, for <see cref="HammingOptions.Unpacked"/>. A layout that uses all eight
/// bits also notices two flips in a byte. Instances are immutable and thread-safe.
/// </summary>
public sealed class HammingByteLayout : IEquatable<HammingByteLayout>
{
    private HammingByteLayout(ByteCode code) => Kernel = new UnpackedKernel(code);

    /// <summary>The default code, with overall even parity in bit 7. The high nibble goes first.</summary>
    public static HammingByteLayout Extended { get; } = new(ByteCode.Extended);

    /// <summary>liquid-dsp's <c>h84</c>: its <c>h74</c> code, with overall even parity in bit 0. The high nibble goes first.</summary>
    public static HammingByteLayout Liquid84 { get; } = new(ByteCode.Liquid84);

    /// <summary>Teletext's Hamming 8/4, as in libzvbi. The low nibble goes first.</summary>
    public static HammingByteLayout Teletext { get; } = new(ByteCode.Teletext);

    internal UnpackedKernel Kernel { get; }

    /// <summary>
    /// Creates a layout from a device's encoding table. Any order of bits, place of parity or inverted bits will do. A bit
    /// that is the same in every entry is ignored when decoding. Of eight bits, <see cref="HammingBit.P4"/> is the highest
    /// parity bit, except in the table of <see cref="Liquid84"/>.
    /// </summary>
    /// <param name="codewords">The wire byte for each of the 16 nibbles.</param>
    /// <param name="lowNibbleFirst">Whether a byte's low nibble is sent before its high one.</param>
    /// <exception cref="ArgumentException">The table is not a Hamming(7,4) or (8,4) code. The message says why.</exception>
    public static HammingByteLayout FromTable(ReadOnlySpan<byte> codewords, bool lowNibbleFirst = false) =>
        new(ByteCode.FromTable(codewords, lowNibbleFirst));

    /// <summary>Whether <paramref name="other"/> has the same table and the same order of nibbles.</summary>
    public bool Equals(HammingByteLayout? other) => other?.ToString() == ToString();

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as HammingByteLayout);

    /// <inheritdoc/>
    public override int GetHashCode() => ToString().GetHashCode(StringComparison.Ordinal);

    /// <summary>The table in hexadecimal, and the order of nibbles.</summary>
    public override string ToString() =>
        $"{Convert.ToHexString(Kernel.Code.Codewords)}, {(Kernel.Code.LowNibbleFirst ? "low" : "high")} nibble first";
}
