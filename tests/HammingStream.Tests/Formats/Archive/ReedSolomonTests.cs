using CsCheck;
using HammingStream.Code;
using HammingStream.Correction;
using HammingStream.Formats;
using HammingStream.Formats.Archive.Parity;
using HammingStream.Kernels.Archive;

namespace HammingStream.Tests;

[Trait("DiffersBy", "Kernel")]
public class ReedSolomonTests
{
    [Fact]
    public void A_word_from_ZXing_is_solved_with_errors_and_erasures_up_to_the_limit() => Gen.Select(Gen.Int[1, 127], Gen.Int[1, 128], Gen.Int).ForAll(300, setup =>
    {
        (int dataSymbols, int paritySymbols, int seed) = setup;
        var random = new Random(seed);
        var code = new ReedSolomonCode(dataSymbols, paritySymbols);
        byte[] data = Sample.Bytes(dataSymbols, seed), sent = [.. data, .. ArchiveReference.Parity(data, paritySymbols)], word = [.. sent];
        Assert.Equal(sent[dataSymbols..], Multiply(code, code.ParityMatrix, data));

        int erasures = random.Next(paritySymbols + 1), errors = (paritySymbols - erasures) / 2;
        int[] places = [.. Enumerable.Range(0, word.Length).OrderBy(_ => random.Next()).Take(erasures + errors)];
        Array.ForEach(places, place => word[place] ^= (byte)random.Next(256));
        Assert.True(new ReedSolomonDecoder(word.Length, paritySymbols).TrySolve(Multiply(code, code.SyndromeMatrix, word), places.AsSpan(..erasures), out ReadOnlySpan<SymbolFix> fixes));
        foreach (SymbolFix fix in fixes)
        {
            word[fix.Symbol] ^= fix.Flips;
        }

        Assert.Equal(sent, word);
    });

    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(10, 4, 100)]
    [InlineData(231, 24, 5000)]
    [InlineData(127, 128, 300)]
    public void Rows_are_reconstructed_with_other_erasures_in_each_column_and_one_too_many_fails(int dataRows, int parityRows, int length)
    {
        var code = new ReedSolomon(dataRows, parityRows);
        byte[][] data = [.. Sample.Bytes(dataRows * length).Chunk(length)];
        byte[] parity = new byte[code.OutputRows * length];
        code.Encode([.. data], new Rows(parity, length, code.OutputRows));
        byte[][] sent = [.. data, .. parity.Chunk(length).Take(parityRows)];

        var random = new Random(1);
        byte[][] received = [.. sent.Select(row => row.ToArray())];
        byte[][] erasures = [.. sent.Select(_ => new byte[Bitmap.LengthFor(length)])];
        int hopelessColumn = length / 2;
        for (int column = 0; column < length; column++)
        {
            int count = parityRows + (column == hopelessColumn ? 1 : 0);
            foreach (int row in Enumerable.Range(0, sent.Length).OrderBy(_ => random.Next()).Take(count))
            {
                received[row][column] ^= (byte)random.Next(1, 256);
                Bitmap.Set(erasures[row], column);
            }
        }

        Reconstruction result = code.Reconstruct([.. received.Select((row, index) => new CodeRow(row, RowTrust.Unverified, erasures[index]))]);
        Assert.Equal([hopelessColumn], result.FailedColumns);
        Assert.Equal(sent.Select(row => row.Without(hopelessColumn, 1)), received.Select(row => row.Without(hopelessColumn, 1)));
    }

    [LinuxTheory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_kernel_matches_the_field_at_every_length_between_guard_pages(bool end)
    {
        using GuardedMemory from = new(), to = new();
        for (int length = 1; length < 200; length++)
        {
            byte[] matrix = Sample.Bytes(3 * 8, length), inputs = Sample.Bytes(3 * length, -length - 1000), expected = Sample.Bytes(8 * length);
            Span<byte> outputs = to.Against(end, expected);
            FieldKernel.MultiplyAdd(matrix, new Rows(from.Against(end, inputs), length, 3), new Rows(outputs, length, 8), length);
            for (int index = 0; index < 3 * expected.Length; index++)
            {
                (int input, int place) = Math.DivRem(index, expected.Length);
                expected[place] ^= GaloisField.Multiply(matrix[(input * 8) + (place / length)], inputs[(input * length) + (place % length)]);
            }

            Wire.AssertSame(expected, outputs);
        }
    }

    private static byte[] Multiply(ReedSolomonCode code, byte[] matrix, byte[] symbols)
    {
        byte[] product = new byte[code.LineLength];
        FieldKernel.MultiplyAdd(matrix, new Rows(symbols, 1, symbols.Length), new Rows(product, 1, product.Length), 1);
        return product[..code.ParitySymbols];
    }
}
