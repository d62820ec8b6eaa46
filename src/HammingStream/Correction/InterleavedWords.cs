using System.Numerics;
using HammingStream.Code;
using HammingStream.Kernels.Archive;

namespace HammingStream.Correction;

/// <summary>What came of correcting some words. Erased bytes are not counted.</summary>
/// <param name="Bits">The bits that were flipped back.</param>
/// <param name="Bytes">The bytes that they were in.</param>
/// <param name="FailedWords">The words that had too much wrong with them, and were left as they were.</param>
internal readonly record struct WordCorrections(int Bits, int Bytes, int FailedWords);

/// <summary>
/// Up to four Reed–Solomon words in one run of bytes: the data, and then the parity. With W words, byte i belongs to
/// word i mod W. A word of under 255 bytes is taken to start with zeros.
/// </summary>
/// <remarks>
/// The field kernel multiplies rows by a matrix, and makes four rows at once. Here the rows are the lines of the code's
/// own matrix, and the four words are the columns of what they are multiplied by.
/// </remarks>
internal sealed class InterleavedWords
{
    public const int MostWords = ReedSolomonCode.LineAlignment;
    public const int WordLength = GaloisField.Order;
    public const int MostParity = 126;

    // By the parity of a word. Two threads that both make one get equal codes.
    private static readonly ReedSolomonCode?[] Codes = new ReedSolomonCode?[MostParity + 1];

    private readonly ReedSolomonDecoder?[] _decoders = new ReedSolomonDecoder?[MostParity + 1];

    public static int CountFor(int dataLength, int parity) => (dataLength + WordLength - parity - 1) / (WordLength - parity);

    /// <summary>Fills in the parity at the end of the bytes.</summary>
    public static void Encode(Span<byte> bytes, int words, int parity)
    {
        ReedSolomonCode code = CodeWith(parity);
        Span<byte> sums = stackalloc byte[MostWords * parity];
        Multiply(bytes[..^(words * parity)], words, code.ParityMatrix, code.LineLength, sums);
        for (int word = 0; word < words; word++)
        {
            for (int index = 0; index < parity; index++)
            {
                bytes[PositionOf(bytes.Length, words, word, exponent: parity - 1 - index)] = sums[(word * parity) + index];
            }
        }
    }

    /// <summary>Corrects each word whose erasures, plus twice its other errors, are no more than its parity.</summary>
    /// <param name="bytes">The words, which are corrected in place.</param>
    /// <param name="words">How many there are.</param>
    /// <param name="parity">The parity bytes of each.</param>
    /// <param name="isErased">For each byte, whether it is not to be believed.</param>
    public WordCorrections Correct(Span<byte> bytes, int words, int parity, ReadOnlySpan<bool> isErased)
    {
        // A code with less parity has the first of the same syndromes.
        ReedSolomonCode widest = CodeWith(MostParity);
        Span<byte> syndromes = stackalloc byte[MostWords * parity];
        Multiply(bytes, words, widest.SyndromeMatrix, widest.LineLength, syndromes);

        ReedSolomonDecoder decoder = _decoders[parity] ??= new ReedSolomonDecoder(WordLength, parity);
        Span<int> room = stackalloc int[WordLength];
        int wrongBits = 0;
        int wrongBytes = 0;
        int failedWords = 0;
        for (int word = 0; word < words; word++)
        {
            ReadOnlySpan<int> erasures = ErasuresOf(isErased, words, word, room);
            ReadOnlySpan<byte> own = syndromes.Slice(word * parity, parity);
            if (!decoder.TrySolve(own, erasures, out ReadOnlySpan<SymbolFix> fixes) || !TryApply(fixes, bytes, words, word))
            {
                failedWords++;
                continue;
            }

            foreach (SymbolFix error in fixes[erasures.Length..])
            {
                wrongBits += BitOperations.PopCount(error.Flips);
                wrongBytes++;
            }
        }

        return new WordCorrections(wrongBits, wrongBytes, failedWords);
    }

    private static ReedSolomonCode CodeWith(int parity) => Codes[parity] ??= new ReedSolomonCode(WordLength - parity, parity);

    /// <summary>Where a word has the coefficient of a power of x. Here, word 0 is the one with the last byte.</summary>
    private static int PositionOf(int length, int words, int word, int exponent) => length - 1 - word - (exponent * words);

    private static int SymbolOf(int exponent) => WordLength - 1 - exponent;

    /// <summary>Multiplies each word by the last lines of a matrix, and puts the results one after another.</summary>
    private static void Multiply(ReadOnlySpan<byte> bytes, int words, Span<byte> matrix, int lineLength, Span<byte> results)
    {
        int lines = (bytes.Length + words - 1) / words;
        Span<byte> symbols = stackalloc byte[lines * MostWords];
        for (int word = 0; word < words; word++)
        {
            for (int line = lines - 1, position = bytes.Length - 1 - word; position >= 0; line--, position -= words)
            {
                symbols[(line * MostWords) + word] = bytes[position];
            }
        }

        int width = results.Length / MostWords;
        var inputs = new Rows(matrix[^(lines * lineLength)..], lineLength, lines);
        FieldKernel.MultiplyAdd(symbols, inputs, new Rows(results, width, MostWords), width);
    }

    private static Span<int> ErasuresOf(ReadOnlySpan<bool> isErased, int words, int word, Span<int> room)
    {
        int count = 0;
        for (int exponent = 0, position = isErased.Length - 1 - word; position >= 0; exponent++, position -= words)
        {
            if (isErased[position])
            {
                room[count] = SymbolOf(exponent);
                count++;
            }
        }

        return room[..count];
    }

    private static bool TryApply(ReadOnlySpan<SymbolFix> fixes, Span<byte> bytes, int words, int word)
    {
        foreach (SymbolFix fix in fixes)
        {
            // An error among the zeros before a short word shows that the decoder has found the wrong word.
            if (PositionOf(bytes.Length, words, word, ExponentOf(fix)) < 0)
            {
                return false;
            }
        }

        foreach (SymbolFix fix in fixes)
        {
            bytes[PositionOf(bytes.Length, words, word, ExponentOf(fix))] ^= fix.Flips;
        }

        return true;
    }

    private static int ExponentOf(SymbolFix fix) => WordLength - 1 - fix.Symbol;
}
