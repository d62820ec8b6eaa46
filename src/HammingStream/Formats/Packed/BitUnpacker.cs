using System.Buffers;
using System.Numerics;
using HammingStream.Kernels.Packed;

namespace HammingStream.Formats.Packed;

/// <summary>Unpacks and corrects codewords, carrying the bits of an unfinished byte. A struct, so that span calls allocate nothing.</summary>
/// <param name="kernel">The code's kernel.</param>
/// <param name="position">The first byte to decode. The input starts at <see cref="PackedLength.StartOf"/> it.</param>
internal struct BitUnpacker(PackedKernel kernel, long position)
{
    private int _bits;

    // Starts negative when the first input byte begins with bits of the byte before.
    private int _bitCount = -(int)((position & 3) * PackedLength.BitsPerByte % 8);

    /// <summary>The offset of the next decoded byte.</summary>
    public long Position { get; private set; } = position;

    /// <summary>Whether a whole byte is waiting for room.</summary>
    public readonly bool HasOutput => _bitCount >= PackedLength.BitsPerByte;

    /// <summary>Whether the carried bits are too many to be padding, so that the input cannot end here.</summary>
    public readonly bool IsInsideByte => _bitCount >= 8;

    /// <summary>Whether the carried bits are those that an encoder ends with.</summary>
    public readonly bool EndsInPadding => !IsInsideByte && (_bits & ((1 << _bitCount) - 1)) == 0;

    /// <summary>Whether there are carried bits, and they could be padding.</summary>
    public readonly bool CarriesPadding => _bitCount > 0 && EndsInPadding;

    /// <summary>What is wrong with ending here, or null if nothing is.</summary>
    public readonly Exception? Truncation => IsInsideByte ? TruncationIn(Position) : null;

    /// <summary>
    /// The error for input that ends in the middle of the decoded byte at <paramref name="offset"/>.
    /// </summary>
    public static Exception TruncationIn(long offset)
    {
        long inputLength = PackedLength.Encoded(offset) + 1;
        var cut = new HammingDamage(offset, Length: null)
        {
            Kind = HammingDamageKind.Truncated,
            EncodedByteOffset = inputLength,
        };
        string message = $"The Packed data is truncated: it ends after {inputLength} bytes, "
            + $"in the middle of decoded byte {offset}.";
        return HammingDamage.ToException(message, cut);
    }

    /// <summary>Takes the carried bits, which are fewer than eight, from the end of this byte instead.</summary>
    public void ReplaceCarriedBits(byte lastByte) => _bits = lastByte;

    /// <summary>Decodes until the source is used up or the destination is full, and moves both spans on.</summary>
    /// <param name="source">The input.</param>
    /// <param name="destination">Room for the data.</param>
    /// <param name="flips">If given, receives the offset in the input of each bit that is corrected, in order.</param>
    public Corrections Unpack(ref ReadOnlySpan<byte> source, ref Span<byte> destination, List<long>? flips = null)
    {
        Corrections all = default;
        while (true)
        {
            if (_bitCount == 0 && source.Length >= PackedKernel.EncodedBytes && destination.Length >= PackedKernel.DataBytes)
            {
                all += UnpackGroups(ref source, ref destination, flips);
                continue;
            }

            for (; !HasOutput && !source.IsEmpty; source = source[1..])
            {
                _bits = (_bits << 8) | source[0];
                _bitCount += 8;
            }

            if (!HasOutput || destination.IsEmpty)
            {
                return all;
            }

            _bitCount -= PackedLength.BitsPerByte;
            int words = (_bits >> _bitCount) & 0x3FFF;
            destination[0] = kernel.Code.DecodeByte(words, out int corrections);
            if (corrections > 0)
            {
                all += Corrections.Anywhere(corrections);
                List(flips, Position, (ulong)(words ^ kernel.Code.EncodeByte(destination[0])) << 50);
            }

            destination = destination[1..];
            Position++;
        }
    }

    /// <summary>Lists each set bit of <paramref name="bits"/>, whose top bit is the first of a data byte's.</summary>
    private static void List(List<long>? flips, long position, ulong bits)
    {
        while (flips is not null && bits != 0)
        {
            int skip = BitOperations.LeadingZeroCount(bits);
            bits ^= 0x8000_0000_0000_0000 >> skip;
            flips.Add((position * PackedLength.BitsPerByte) + skip);
        }
    }

    private Corrections UnpackGroups(ref ReadOnlySpan<byte> source, ref Span<byte> destination, List<long>? flips)
    {
        int groups = flips is null
            ? kernel.Decode(source, destination, out Corrections corrections)
            : DecodeAndList(source, destination, flips, out corrections);
        source = source[(groups * PackedKernel.EncodedBytes)..];
        destination = destination[(groups * PackedKernel.DataBytes)..];
        Position += groups * PackedKernel.DataBytes;
        return corrections;
    }

    /// <summary>Looks only where the kernel says that it corrected something, so the cost follows the corrections.</summary>
    private readonly int DecodeAndList(
        ReadOnlySpan<byte> source, Span<byte> destination, List<long> flips, out Corrections corrections)
    {
        int groups = Math.Min(source.Length / PackedKernel.EncodedBytes, destination.Length / PackedKernel.DataBytes);
        int[] hits = ArrayPool<int>.Shared.Rent(groups);
        int count = kernel.DecodeListingHits(source, destination, hits, out corrections);
        foreach (int group in hits.AsSpan(0, count))
        {
            List(flips, Position + (group * PackedKernel.DataBytes), kernel.FlipsIn(source, destination, group));
        }

        ArrayPool<int>.Shared.Return(hits);
        return groups;
    }
}
