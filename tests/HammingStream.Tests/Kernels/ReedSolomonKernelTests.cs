using HammingStream.Code;
using HammingStream.Kernels.Archive;

namespace HammingStream.Tests;

[Trait("DiffersBy", "Kernel")]
public class ReedSolomonKernelTests
{
    private const int Start = 5;

    public static TheoryData<int, int, int> Shapes => new()
    {
        { 1, 1, 1 },
        { 3, 2, 70 },
        { 231, 24, 8 },

        // Each side of the least width for the portable kernel's tables, and for the transform's strip.
        { 231, 24, 63 },
        { 231, 24, 64 },
        { 231, 24, 255 },
        { 231, 24, 256 },
        { 231, 24, 257 },
        { 231, 24, 1100 },

        // Each size of coset, full and just begun, and a word that leaves points without a row.
        { 247, 8, 512 },
        { 246, 9, 512 },
        { 223, 32, 512 },
        { 222, 33, 512 },
        { 190, 65, 512 },
        { 160, 17, 940 },

        // More than one block of columns in the matrix kernels.
        { 5, 3, 12_200 },
        { 127, 128, 600 },
    };

    [Theory]
    [MemberData(nameof(Shapes))]
    public void The_parity_matches_ZXings(int dataRows, int parityRows, int width)
    {
        var kernel = new ReedSolomonKernel(dataRows, parityRows);
        ArraySegment<byte>[] data = RandomRows(dataRows, width);
        byte[] parity = Sample.Bytes(kernel.OutputRows * width);

        kernel.ComputeParity(data, Start, width, new Rows(parity, width, kernel.OutputRows));

        for (int column = 0; column < width; column++)
        {
            byte[] expected = ArchiveReference.Parity(Column(data, Start + column), parityRows);
            Assert.Equal(expected, Column(parity, width, parityRows, column));
        }
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public void The_syndromes_are_the_words_values_at_the_roots(int dataRows, int parityRows, int width)
    {
        var kernel = new ReedSolomonKernel(dataRows, parityRows);
        ArraySegment<byte>[] rows = RandomRows(dataRows + parityRows, width);
        rows[rows.Length / 2] = default;
        byte[] syndromes = Sample.Bytes(kernel.OutputRows * width);

        kernel.ComputeSyndromes(rows, Start, width, new Rows(syndromes, width, kernel.OutputRows));

        for (int column = 0; column < width; column++)
        {
            byte[] expected = Syndromes(Column(rows, Start + column), parityRows);
            Assert.Equal(expected, Column(syndromes, width, parityRows, column));
        }
    }

    [Fact]
    public void Every_parity_count_gives_words_whose_syndromes_are_zero()
    {
        // The least width that the transform takes.
        const int Width = 256;
        for (int parityRows = 1; parityRows <= 129; parityRows++)
        {
            int dataRows = GaloisField.Order - parityRows;
            var kernel = new ReedSolomonKernel(dataRows, parityRows);
            ArraySegment<byte>[] data = RandomRows(dataRows, Width);
            byte[] parity = new byte[kernel.OutputRows * Width];

            kernel.ComputeParity(data, Start, Width, new Rows(parity, Width, kernel.OutputRows));

            byte[] word = [.. Column(data, Start + parityRows), .. Column(parity, Width, parityRows, parityRows)];
            Assert.Equal(new byte[parityRows], Syndromes(word, parityRows));
        }
    }

    [LinuxTheory]
    [InlineData(true)]
    [InlineData(false)]
    public void No_width_writes_onto_a_guard_page(bool end)
    {
        using GuardedMemory memory = new();
        var kernel = new ReedSolomonKernel(231, 24);
        ArraySegment<byte>[] data = RandomRows(231, 600);
        for (int width = 1; width < 600; width += 7)
        {
            Span<byte> parity = memory.Against(end, 24 * width);

            kernel.ComputeParity(data, Start, width, new Rows(parity, width, 24));

            Assert.Equal(ArchiveReference.Parity(Column(data, Start + width - 1), 24)[^1], parity[^1]);
        }
    }

    [Theory]
    [InlineData(10)]
    [InlineData(512)]
    public void Rows_that_are_all_missing_have_zero_syndromes(int width)
    {
        byte[] syndromes = Sample.Bytes(24 * width);

        new ReedSolomonKernel(231, 24).ComputeSyndromes(new ArraySegment<byte>[255], 0, width, new Rows(syndromes, width, 24));

        Assert.Equal(new byte[24 * width], syndromes);
    }

    [Fact]
    public void A_row_or_an_output_that_is_too_short_is_refused()
    {
        var kernel = new ReedSolomonKernel(3, 4);
        ArraySegment<byte>[] data = RandomRows(3, width: 10);

        Assert.Throws<ArgumentException>(() => kernel.ComputeParity(data, Start, 11, new Rows(new byte[44], 11, 4)));
        Assert.Throws<ArgumentException>(() => kernel.ComputeParity(data, Start, 10, new Rows(new byte[39], 10, 4)));
    }

    /// <summary>Each row starts at another offset, in an array of its own.</summary>
    private static ArraySegment<byte>[] RandomRows(int count, int width) =>
        [.. Enumerable.Range(0, count).Select(row => new ArraySegment<byte>(Sample.Bytes(row + Start + width, row), row, Start + width))];

    private static byte[] Column(ArraySegment<byte>[] rows, int column) =>
        [.. rows.Select(row => row.Array is null ? (byte)0 : row[column])];

    private static byte[] Column(byte[] rows, int stride, int count, int column) =>
        [.. Enumerable.Range(0, count).Select(row => rows[(row * stride) + column])];

    private static byte[] Syndromes(byte[] word, int count)
    {
        byte[] syndromes = new byte[count];
        for (int root = 0; root < count; root++)
        {
            foreach (byte symbol in word)
            {
                syndromes[root] = (byte)(GaloisField.Multiply(syndromes[root], GaloisField.Power(root)) ^ symbol);
            }
        }

        return syndromes;
    }
}
