using HammingStream.Correction;

namespace HammingStream.Link.Packets;

/// <summary>How a body is protected: by a code of the <see cref="Ladder"/>, or by Reed–Solomon words.</summary>
/// <param name="Code">The code.</param>
/// <param name="WordParity">For Reed–Solomon, the parity bytes of each word, which is an even number.</param>
/// <param name="HasMarks">For Reed–Solomon, whether the packet has <see cref="Marks"/>.</param>
internal readonly record struct Coding(HammingLinkCode Code, int WordParity = 0, bool HasMarks = false)
{
    public bool IsReedSolomon => Code == HammingLinkCode.ReedSolomon;

    public static implicit operator Coding(HammingLinkCode code) => new(code);

    public static Coding ReedSolomon(int wordParity, bool hasMarks) => new(HammingLinkCode.ReedSolomon, wordParity, hasMarks);

    /// <summary>The blocks or words that a body is spread over.</summary>
    public int BlockCount(int bodyLength) =>
        IsReedSolomon ? InterleavedWords.CountFor(bodyLength, WordParity) : Ladder.BlockCount(Code, bodyLength);

    public int LengthWithParity(int bodyLength) =>
        IsReedSolomon ? bodyLength + (BlockCount(bodyLength) * WordParity) : Ladder.CodedLength(Code, bodyLength);

    /// <summary>The length of all that follows the first four bytes of a packet, which is what a hello limits.</summary>
    public int CodedLength(int bodyLength)
    {
        int length = LengthWithParity(bodyLength);
        return IsReedSolomon ? PacketHeader.ExtensionLength + length + (HasMarks ? Marks.CountFor(length) : 0) : length;
    }
}
