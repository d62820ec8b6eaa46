using HammingStream.Correction;

namespace HammingStream.Link.Packets;

/// <summary>Code 7: a body is made into Reed–Solomon words, which are scrambled, and may then get marks.</summary>
internal sealed class WordCode
{
    /// <summary>The most bytes of a body with its parity.</summary>
    public const int MaxLength = InterleavedWords.MostWords * InterleavedWords.WordLength;

    // Byte i is XORed with i times this, so that data which is rich in FF does not look like marks.
    private const int ScramblerStep = 157;

    private readonly InterleavedWords _words = new();

    /// <summary>Writes what follows the header. The body may lie in the destination.</summary>
    public static void Encode(PacketHeader header, ReadOnlySpan<byte> body, Span<byte> destination)
    {
        Span<byte> words = stackalloc byte[header.Coding.LengthWithParity(body.Length)];
        body.CopyTo(words);
        InterleavedWords.Encode(words, header.BlockCount, header.Coding.WordParity);
        Scramble(words);
        if (header.Coding.HasMarks)
        {
            Marks.Insert(words, destination);
        }
        else
        {
            words.CopyTo(destination);
        }
    }

    /// <summary>Decodes each word once. Only the CRC can tell whether the body is then right.</summary>
    /// <param name="header">The packet's header.</param>
    /// <param name="arrived">What followed it, as far as the packet goes if it has not slipped.</param>
    /// <param name="destination">Gets the body, and then its parity.</param>
    /// <param name="shift">The bytes that the line added to the packet, less those that it dropped.</param>
    public Corrections Decode(PacketHeader header, ReadOnlySpan<byte> arrived, Span<byte> destination, out int shift)
    {
        Span<byte> words = destination[..header.Coding.LengthWithParity(header.BodyLength)];
        Span<bool> isErased = stackalloc bool[words.Length];
        int slips = 0;
        shift = 0;
        if (header.Coding.HasMarks)
        {
            slips = Marks.Remove(arrived, words, isErased, out shift);
        }
        else
        {
            arrived.CopyTo(words);
        }

        Scramble(words);
        WordCorrections found = _words.Correct(words, header.BlockCount, header.Coding.WordParity, isErased);

        // A word that failed had more errors than the parity left by its share of the slips could mend. It is taken
        // to have had twice as many, so that long bursts, which the rate of errors hides, still lead to enough parity.
        int spareParity = Math.Max(header.Coding.WordParity - (slips * Marks.SegmentLength / header.BlockCount), 0);
        return new Corrections(found.Bits, found.Bytes + (found.FailedWords * (spareParity + 1)), slips);
    }

    private static void Scramble(Span<byte> bytes)
    {
        for (int index = 0; index < bytes.Length; index++)
        {
            bytes[index] ^= (byte)(index * ScramblerStep);
        }
    }
}
