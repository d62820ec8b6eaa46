namespace HammingStream.Link.Packets;

/// <summary>What was found wrong with a packet. If it stayed damaged, there was more.</summary>
/// <param name="Bits">The bits that were flipped back.</param>
/// <param name="Bytes">The bytes that were wrong. A burst flips many bits in few bytes.</param>
/// <param name="Slips">The places at which bytes were dropped or added.</param>
internal readonly record struct Corrections(int Bits, int Bytes, int Slips = 0)
{
    public static Corrections operator +(Corrections left, Corrections right) =>
        new(left.Bits + right.Bits, left.Bytes + right.Bytes, left.Slips + right.Slips);
}
