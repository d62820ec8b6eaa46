namespace HammingStream.Link.Packets;

/// <summary>What was corrected in a packet.</summary>
/// <param name="Bits">The bits that were flipped back.</param>
/// <param name="Bytes">The bytes that they were in. A burst flips many bits in few bytes.</param>
internal readonly record struct Corrections(int Bits, int Bytes)
{
    public static Corrections operator +(Corrections left, Corrections right) =>
        new(left.Bits + right.Bits, left.Bytes + right.Bytes);
}
