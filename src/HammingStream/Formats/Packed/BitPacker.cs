using HammingStream.Kernels.Packed;

namespace HammingStream.Formats.Packed;

/// <summary>Packs bytes into codewords, carrying the bits that do not yet fill a byte. A struct, so that span calls allocate nothing.</summary>
internal struct BitPacker(PackedKernel kernel)
{
    private int _bits;
    private int _bitCount;

    /// <summary>Whether a whole byte is waiting for room.</summary>
    public readonly bool HasOutput => _bitCount >= 8;

    /// <summary>The carried bits, padded with zeros, as they would end the data.</summary>
    public readonly byte? PaddedByte => _bitCount is > 0 and < 8 ? (byte)(_bits << (8 - _bitCount)) : null;

    /// <summary>Encodes until the source is used up or the destination is full, and moves both spans on.</summary>
    public void Pack(ref ReadOnlySpan<byte> source, ref Span<byte> destination)
    {
        while (true)
        {
            for (; HasOutput && !destination.IsEmpty; destination = destination[1..])
            {
                destination[0] = (byte)(_bits >> (_bitCount -= 8));
            }

            if (_bitCount == 0 && source.Length >= PackedKernel.DataBytes)
            {
                int groups = kernel.Encode(source, destination);
                source = source[(groups * PackedKernel.DataBytes)..];
                destination = destination[(groups * PackedKernel.EncodedBytes)..];
            }

            if (HasOutput || source.IsEmpty)
            {
                return;
            }

            _bits = (_bits << PackedLength.BitsPerByte) | kernel.Code.EncodeByte(source[0]);
            _bitCount += PackedLength.BitsPerByte;
            source = source[1..];
        }
    }

    /// <summary>Writes the padded last byte, if there is one. Returns false if there was no room.</summary>
    public bool Finish(ref Span<byte> destination)
    {
        if (PaddedByte is { } last && !destination.IsEmpty)
        {
            destination[0] = last;
            destination = destination[1..];
            _bitCount = 0;
        }

        return _bitCount == 0;
    }
}
