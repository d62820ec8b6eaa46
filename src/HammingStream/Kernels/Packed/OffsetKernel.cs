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
    /// Passes over stretches of <paramref name="stride"/> bytes until one opens with five words that are clean at
    /// another offset, and returns where that starts. If none does, it returns where the whole stretches end.
    /// </summary>
    [MethodImpl(Compile.Loop)]
    public int SkipToCandidate(ReadOnlySpan<byte> input, int stride)
    {
        fixed (byte* table = _cleanOffsets, start = input)
        {
            byte* at = start;
            for (byte* end = start + (input.Length / stride * stride); at < end; at += stride)
            {
                ulong bits = BinaryPrimitives.ReadUInt64BigEndian(new ReadOnlySpan<byte>(at, sizeof(ulong)));
                int offsets = table[bits >> 51] & table[(bits >> 44) & 0x1FFF] & table[(bits >> 37) & 0x1FFF]
                    & table[(bits >> 30) & 0x1FFF] & table[(bits >> 23) & 0x1FFF];
                if ((offsets & OtherOffsets) != 0)
                {
                    break;
                }
            }

            return (int)(at - start);
        }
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
