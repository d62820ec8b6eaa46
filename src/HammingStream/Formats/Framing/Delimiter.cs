using System.Buffers.Binary;
using System.Numerics;
using HammingStream.Kernels.Framed;

namespace HammingStream.Formats.Framing;

/// <summary>
/// A frame's header or trailer: a 3-bit tag and a 21-bit size, sent three times under different masks. A majority
/// vote corrects it, and the agreement of the copies is the marker that a search looks for.
/// </summary>
/// <param name="IsTrailer">Which of the two it is.</param>
/// <param name="Size">Gives the length of the frame. In version 1 it is the number of data bytes.</param>
internal readonly record struct Delimiter(bool IsTrailer, int Size)
{
    public const int Length = TripleKernel.Length;

    public const int Exact = 0;

    /// <summary>
    /// The most bit positions at which the copies may disagree when searching. Random bytes pass about once in 10^9.
    /// </summary>
    public const int Strict = 5;

    /// <summary>The same where a header is due, which lets a whole byte be garbled.</summary>
    public const int Lenient = 10;

    private const int LengthBits = 21;
    private const int TrailerTag = 0b111 << LengthBits;
    private const int WordMask = (1 << 24) - 1;
    private const int FirstMask = 0x48414D;
    private const int SecondMask = 0xB26E1B;
    private const int ThirdMask = 0x1DD7E4;

    private static ReadOnlySpan<byte> Masks => [0x48, 0x41, 0x4D, 0xB2, 0x6E, 0x1B, 0x1D, 0xD7, 0xE4];

    /// <summary>The length of the frame that it belongs to.</summary>
    public int WireLength => FrameLayout.WireLength(Size);

    private int Word => Size | (IsTrailer ? TrailerTag : 0);

    public static bool TryRead(ReadOnlySpan<byte> bytes, int tolerance, out Delimiter delimiter)
    {
        (int a, int b, int c) = ReadCopies(bytes);
        int word = (a & b) | (a & c) | (b & c);
        delimiter = new Delimiter(word >= TrailerTag, word & ~TrailerTag);
        int disagreements = BitOperations.PopCount((uint)((a ^ b) | (a ^ c)));
        return disagreements <= tolerance && delimiter.Word == word && delimiter.Size <= FrameLayout.MaxSize;
    }

    /// <summary>Whether fewer bytes than a header has are, so far, an undamaged one.</summary>
    public static bool CouldBeginHeader(ReadOnlySpan<byte> bytes)
    {
        for (int index = 3; index < bytes.Length; index++)
        {
            if ((bytes[index] ^ Masks[index]) != (bytes[index % 3] ^ Masks[index % 3]))
            {
                return false;
            }
        }

        return bytes.IsEmpty || (bytes[0] ^ Masks[0]) <= FrameLayout.MaxSize >> 16;
    }

    /// <returns>The index of the first delimiter, or -1.</returns>
    public static int Find(ReadOnlySpan<byte> bytes, out Delimiter delimiter)
    {
        for (int index = 0, step; (step = TripleKernel.IndexOf(bytes[index..], Masks)) >= 0; index++)
        {
            index += step;
            if (TryRead(bytes[index..], Strict, out delimiter))
            {
                return index;
            }
        }

        delimiter = default;
        return -1;
    }

    public void Write(Span<byte> destination)
    {
        BitField.Fit(Size, LengthBits, "size");
        int word = Word;
        ulong firstTwo = ((ulong)(word ^ FirstMask) << 40) | ((ulong)(word ^ SecondMask) << 16);
        int third = word ^ ThirdMask;
        destination[Length - 1] = (byte)third;
        BinaryPrimitives.WriteUInt64BigEndian(destination, firstTwo | (uint)(third >> 8));
    }

    /// <summary>The number of bits at the start of <paramref name="bytes"/> that differ from this delimiter.</summary>
    public int FlipsIn(ReadOnlySpan<byte> bytes)
    {
        (int a, int b, int c) = ReadCopies(bytes);
        ulong firstTwo = ((ulong)(a ^ Word) << 24) | (uint)(b ^ Word);
        return BitOperations.PopCount(firstTwo) + BitOperations.PopCount((uint)(c ^ Word));
    }

    /// <summary>Writes this delimiter XOR the start of <paramref name="bytes"/> to <paramref name="flips"/>.</summary>
    public void GetFlips(ReadOnlySpan<byte> bytes, Span<byte> flips)
    {
        Write(flips);
        for (int index = 0; index < Length; index++)
        {
            flips[index] ^= bytes[index];
        }
    }

    /// <summary>The number of its bytes from the first that differs in <paramref name="bytes"/> to its end.</summary>
    public int BytesFromFirstFlip(ReadOnlySpan<byte> bytes)
    {
        Span<byte> sent = stackalloc byte[Length];
        Write(sent);
        return Length - sent.CommonPrefixLength(bytes);
    }

    private static (int First, int Second, int Third) ReadCopies(ReadOnlySpan<byte> bytes)
    {
        ulong front = BinaryPrimitives.ReadUInt64BigEndian(bytes);
        int back = BinaryPrimitives.ReadInt32BigEndian(bytes[(Length - sizeof(int))..]);
        return ((int)(front >> 40) ^ FirstMask, ((int)(front >> 16) & WordMask) ^ SecondMask, (back & WordMask) ^ ThirdMask);
    }
}
