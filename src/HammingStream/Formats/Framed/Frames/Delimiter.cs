using System.Numerics;
using HammingStream.Kernels.Framed;

namespace HammingStream.Formats.Framed.Frames;

/// <summary>
/// A frame's header or trailer: a 3-bit tag and a 21-bit data length, sent three times under different masks. A majority
/// vote corrects it, and the agreement of the copies is the marker that a search looks for.
/// </summary>
internal readonly record struct Delimiter(bool IsTrailer, int DataLength)
{
    public const int Length = TripleKernel.Length;

    public const int Exact = 0;

    /// <summary>The most bit positions at which the copies may disagree when searching. Random bytes pass about once in 10^9.</summary>
    public const int Strict = 5;

    /// <summary>The same where a header is due, which lets a whole byte be ruined.</summary>
    public const int Lenient = 10;

    private const int TrailerTag = 0b111 << 21;

    private static ReadOnlySpan<byte> Masks => [0x48, 0x41, 0x4D, 0xB2, 0x6E, 0x1B, 0x1D, 0xD7, 0xE4];

    /// <summary>The length of the frame that it belongs to.</summary>
    public int WireLength => FrameLayout.WireLength(DataLength);

    private int Word => DataLength | (IsTrailer ? TrailerTag : 0);

    public static bool TryRead(ReadOnlySpan<byte> bytes, int tolerance, out Delimiter delimiter)
    {
        int a = Copy(bytes, 0), b = Copy(bytes, 1), c = Copy(bytes, 2);
        int word = (a & b) | (a & c) | (b & c);
        delimiter = new Delimiter(word >= TrailerTag, word & ~TrailerTag);
        return BitOperations.PopCount((uint)((a ^ b) | (a ^ c))) <= tolerance && delimiter.Word == word && delimiter.DataLength <= FrameLayout.MaxDataLength;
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
        for (int index = 0; index < Length; index += 3)
        {
            destination[index] = (byte)(Masks[index] ^ (Word >> 16));
            destination[index + 1] = (byte)(Masks[index + 1] ^ (Word >> 8));
            destination[index + 2] = (byte)(Masks[index + 2] ^ Word);
        }
    }

    /// <summary>The number of bits in which the start of <paramref name="bytes"/> differs from this delimiter.</summary>
    public int DistanceTo(ReadOnlySpan<byte> bytes) =>
        int.PopCount(Copy(bytes, 0) ^ Word) + int.PopCount(Copy(bytes, 1) ^ Word) + int.PopCount(Copy(bytes, 2) ^ Word);

    /// <summary>Those bits as a 72-bit number, the first sent being the highest.</summary>
    public UInt128 FlipsIn(ReadOnlySpan<byte> bytes)
    {
        ulong firstTwo = ((ulong)(Copy(bytes, 0) ^ Word) << 24) | (uint)(Copy(bytes, 1) ^ Word);
        return ((UInt128)firstTwo << 24) | (uint)(Copy(bytes, 2) ^ Word);
    }

    /// <summary>The number of its bytes that stand at the start of <paramref name="bytes"/>.</summary>
    public int CommonPrefixLength(ReadOnlySpan<byte> bytes)
    {
        Span<byte> sent = stackalloc byte[Length];
        Write(sent);
        return bytes.CommonPrefixLength(sent);
    }

    private static int Copy(ReadOnlySpan<byte> bytes, int copy) => ReadWord(bytes[(copy * 3)..]) ^ ReadWord(Masks[(copy * 3)..]);

    private static int ReadWord(ReadOnlySpan<byte> bytes) => (bytes[0] << 16) | (bytes[1] << 8) | bytes[2];
}
