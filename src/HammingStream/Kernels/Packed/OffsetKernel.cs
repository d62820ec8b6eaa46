using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using HammingStream.Code;

namespace HammingStream.Kernels.Packed;

/// <summary>Says at which of the seven bit offsets input reads as clean codewords.</summary>
/// <remarks>A group is given as its 56 bits. In a result, bit n stands for words that start n bits late.</remarks>
internal sealed unsafe class OffsetKernel
{
    public const int WordBits = GeneratorMatrix.WordBits;
    public const int GroupBits = 8 * PackedKernel.EncodedBytes;
    public const int WindowGroups = 4;
    public const int WindowLength = WindowGroups * PackedKernel.EncodedBytes;

    private const int OtherOffsets = 0b111_1110;

    // One word at each offset lies within this many bits.
    private const int IndexBits = (2 * WordBits) - 1;

    private readonly byte[] _cleanOffsets = new byte[1 << IndexBits];

    public OffsetKernel(CodeTables code)
    {
        foreach (byte codeword in code.Matrix.Codewords)
        {
            for (int offset = 0; offset < WordBits; offset++)
            {
                Mark(codeword, offset);
            }
        }
    }

    /// <summary>The offsets other than 0 at which all the words that lie within a group are clean.</summary>
    public int OtherCleanOffsets(ulong group)
    {
        int offsets = OtherOffsets;
        for (int shift = GroupBits - IndexBits; shift >= 0; shift -= WordBits)
        {
            offsets &= _cleanOffsets[(group >> shift) % (1 << IndexBits)];
        }

        return offsets;
    }

    /// <summary>
    /// Passes over windows until one opens with five words that are clean at another offset, and has groups that
    /// differ. Returns where that starts, or else where the whole windows end.
    /// </summary>
    [MethodImpl(Compile.Loop)]
    public int SkipToCandidate(ReadOnlySpan<byte> input)
    {
        fixed (byte* table = _cleanOffsets, start = input)
        {
            byte* at = start;
            for (byte* end = start + (input.Length / WindowLength * WindowLength); at < end; at += WindowLength)
            {
                ulong bits = BinaryPrimitives.ReadUInt64BigEndian(new ReadOnlySpan<byte>(at, sizeof(ulong)));
                int offsets = table[bits >> 51] & table[(bits >> 44) & 0x1FFF] & table[(bits >> 37) & 0x1FFF]
                    & table[(bits >> 30) & 0x1FFF] & table[(bits >> 23) & 0x1FFF];
                if ((offsets & OtherOffsets) != 0 && !RepeatsOneGroup(at))
                {
                    break;
                }
            }

            return (int)(at - start);
        }
    }

    // Constant data is clean at several offsets, and would stop the search at every window.
    [MethodImpl(Compile.Inline)]
    private static bool RepeatsOneGroup(byte* window)
    {
        const int Length = WindowLength - PackedKernel.EncodedBytes;
        return new ReadOnlySpan<byte>(window, Length).SequenceEqual(new ReadOnlySpan<byte>(window + PackedKernel.EncodedBytes, Length));
    }

    private void Mark(int codeword, int offset)
    {
        int bitsAfter = WordBits - 1 - offset;
        for (int around = 0; around < 1 << (WordBits - 1); around++)
        {
            int before = around >> bitsAfter;
            int after = around - (before << bitsAfter);
            _cleanOffsets[(((before << WordBits) | codeword) << bitsAfter) | after] |= (byte)(1 << offset);
        }
    }
}
