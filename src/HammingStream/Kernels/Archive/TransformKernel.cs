using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using HammingStream.Code;
using HammingStream.Kernels.Lanes;

namespace HammingStream.Kernels.Archive;

/// <summary>
/// Runs an <see cref="AdditiveTransform"/> on a strip of columns at a time. See docs/internals/parity-transform.md.
/// <code>
///   a butterfly:   low  ──⊕──●──── low + high
///                         │  ×t
///                  high ──●──⊕──── high + t · (low + high)
///
///   point   half = 1    half = 2      half = 4
///     0 ──────┬────────┬───────────┬──────────── sum 0
///     1 ──────┴ t1 ────│─┬─────────│─┬────────── sum 1
///     2 ──────┬────────┴─│ t2 ─────│─│─┬──────── sum 2
///     3 ──────┴ t3 ──────┴─────────│─│─│─┬────── sum 3
///     4 ──────┬────────┬───────────┴─│─│─│ t4 ── sum 4
///     5 ──────┴ t5 ────│─┬───────────┴─│─│────── sum 5
///     6 ──────┬────────┴─│ t6 ─────────┴─│────── sum 6
///     7 ──────┴ t7 ──────┴───────────────┴────── sum 7
/// </code>
/// These three levels run in registers, and any further ones in the nearest cache. The cosets' sums are added up.
/// </summary>
internal static unsafe class TransformKernel
{
    /// <summary>The columns that are transformed together, and so the fewest that the kernel takes.</summary>
    public const int Strip = 256;

    private const int Block = AdditiveTransform.SmallestCoset;
    private const int TableLength = ShuffleMultiplier<Lanes128>.TableLength;

    // As measured, in multiplications by the matrix kernel.
    private const double ButterflyCost = 2.3;

    // Each twiddle's shuffle table, at the twiddle's own index, which spares a look-up in every butterfly.
    private static readonly byte[] TwiddleTables = ByteTable.Create(
        AdditiveTransform.Points * TableLength,
        index => ShuffleMultiplier<Lanes128>.Tables[(AdditiveTransform.Twiddles[index / TableLength] * TableLength) + (index % TableLength)]);

    /// <summary>Whether this is faster than multiplying <paramref name="rows"/> by a code's whole matrix.</summary>
    public static bool IsFaster(int rows, int sums, int width)
    {
        // GFNI multiplies in one instruction, and the portable kernel by eight factors in one look-up.
        if (!VectorFieldKernel.IsSupported || VectorFieldKernel.HasGfni || width < Strip)
        {
            return false;
        }

        int levels = int.Log2(AdditiveTransform.CosetSizeFor(sums));
        int outputs = ReedSolomonCode.LineLengthFor(sums);
        int butterflies = AdditiveTransform.Points / 2 * levels;
        double costOfColumn = (ButterflyCost * butterflies) + (sums * outputs);
        long wholeStrips = (width + Strip - 1L) / Strip * Strip;
        return costOfColumn * wholeStrips < (long)rows * outputs * width;
    }

    /// <summary>Overwrites <paramref name="outputs"/> with the sums of the rows, times <paramref name="matrix"/>.</summary>
    /// <param name="transform">Says which sums.</param>
    /// <param name="matrix">One of the transform's two.</param>
    /// <param name="rowAtPoint">For each point of the field, its row, or null for zeros.</param>
    /// <param name="width">The number of columns, at least <see cref="Strip"/>.</param>
    /// <param name="outputs">As many rows as a line of the matrix has entries.</param>
    public static void Run(AdditiveTransform transform, byte[] matrix, byte** rowAtPoint, int width, Rows outputs)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(width, Strip);
        byte[] room = ArrayPool<byte>.Shared.Rent(Workspace.LengthFor(transform));
        MatrixProduct.Term* terms = stackalloc MatrixProduct.Term[transform.Sums];
        fixed (byte* start = room, factors = matrix, to = outputs.Bytes)
        {
            var workspace = new Workspace(start, transform);
            for (int sum = 0; sum < transform.Sums; sum++)
            {
                terms[sum] = new MatrixProduct.Term(workspace.Sums + (sum * Strip), factors + (sum * outputs.Count));
            }

            for (int done = 0; done < width; done += Strip)
            {
                // The last strip overlaps the one before, and writes the same bytes there again.
                int column = Math.Min(done, width - Strip);
                if (Avx2.IsSupported)
                {
                    SumStrip<Lanes256>(transform, rowAtPoint, column, workspace);
                }
                else
                {
                    SumStrip<Lanes128>(transform, rowAtPoint, column, workspace);
                }

                outputs.From(column).Clear(Strip);
                VectorFieldKernel.MultiplyAdd(new MatrixProduct(terms, transform.Sums, to + column, outputs.Stride, outputs.Count), Strip);
            }
        }

        ArrayPool<byte>.Shared.Return(room);
    }

    [MethodImpl(Compile.Loop)]
    private static void SumStrip<T>(AdditiveTransform transform, byte** rowAtPoint, nint column, in Workspace workspace)
        where T : struct, IShuffleLanes<T>
    {
        int cosetSize = transform.CosetSize;
        byte** rows = stackalloc byte*[Block];
        fixed (byte* twiddles = TwiddleTables)
        {
            for (int coset = 0; coset < AdditiveTransform.Points; coset += cosetSize)
            {
                // The first coset's sums start the totals.
                byte* values = coset == 0 ? workspace.Sums : workspace.Coset;
                for (int block = 0; block < cosetSize; block += Block)
                {
                    for (int index = 0; index < Block; index++)
                    {
                        byte* row = rowAtPoint[coset + block + index];
                        rows[index] = row == null ? workspace.Zeros : row + column;
                    }

                    TransformBlock<T>(rows, twiddles + ((coset + block) * TableLength), values + (block * Strip));
                }

                for (int half = Block; half < cosetSize; half *= 2)
                {
                    for (int block = 0; block < cosetSize; block += 2 * half)
                    {
                        JoinHalves<T>(values + (block * Strip), half * Strip, twiddles + ((coset + block + half) * TableLength));
                    }
                }

                if (coset != 0)
                {
                    Add<T>(values, workspace.Sums, transform.Sums * Strip);
                }
            }
        }
    }

    /// <summary>The three levels of the drawing.</summary>
    [MethodImpl(Compile.Loop)]
    private static void TransformBlock<T>(byte** rows, byte* twiddles, byte* values)
        where T : struct, IShuffleLanes<T>
    {
        for (nint column = 0; column < Strip; column += T.Size)
        {
            T v0 = Load<T>(rows[0] + column), v1 = Load<T>(rows[1] + column);
            T v2 = Load<T>(rows[2] + column), v3 = Load<T>(rows[3] + column);
            T v4 = Load<T>(rows[4] + column), v5 = Load<T>(rows[5] + column);
            T v6 = Load<T>(rows[6] + column), v7 = Load<T>(rows[7] + column);

            Butterfly(ref v0, ref v1, Twiddle<T>(twiddles, 1));
            Butterfly(ref v2, ref v3, Twiddle<T>(twiddles, 3));
            Butterfly(ref v4, ref v5, Twiddle<T>(twiddles, 5));
            Butterfly(ref v6, ref v7, Twiddle<T>(twiddles, 7));

            Butterfly(ref v0, ref v2, Twiddle<T>(twiddles, 2));
            Butterfly(ref v1, ref v3, Twiddle<T>(twiddles, 2));
            Butterfly(ref v4, ref v6, Twiddle<T>(twiddles, 6));
            Butterfly(ref v5, ref v7, Twiddle<T>(twiddles, 6));

            Butterfly(ref v0, ref v4, Twiddle<T>(twiddles, 4));
            Butterfly(ref v1, ref v5, Twiddle<T>(twiddles, 4));
            Butterfly(ref v2, ref v6, Twiddle<T>(twiddles, 4));
            Butterfly(ref v3, ref v7, Twiddle<T>(twiddles, 4));

            byte* to = values + column;
            v0.Store(to);
            v1.Store(to + Strip);
            v2.Store(to + (2 * Strip));
            v3.Store(to + (3 * Strip));
            v4.Store(to + (4 * Strip));
            v5.Store(to + (5 * Strip));
            v6.Store(to + (6 * Strip));
            v7.Store(to + (7 * Strip));
        }
    }

    /// <summary>One further level. Each half's rows follow each other and share a twiddle, so they are one long row.</summary>
    [MethodImpl(Compile.Loop)]
    private static void JoinHalves<T>(byte* values, nint halfLength, byte* table)
        where T : struct, IShuffleLanes<T>
    {
        var twiddle = new ShuffleMultiplier<T>(table);
        for (byte* end = values + halfLength; values < end; values += T.Size)
        {
            T low = T.Load(values), high = T.Load(values + halfLength);
            Butterfly(ref low, ref high, twiddle);
            low.Store(values);
            high.Store(values + halfLength);
        }
    }

    [MethodImpl(Compile.Loop)]
    private static void Add<T>(byte* values, byte* totals, nint length)
        where T : struct, IShuffleLanes<T>
    {
        for (nint index = 0; index < length; index += T.Size)
        {
            (T.Load(totals + index) ^ T.Load(values + index)).Store(totals + index);
        }
    }

    /// <summary>Also asks for the same place in the next strip: there are more rows than the processor follows by itself.</summary>
    [MethodImpl(Compile.Inline)]
    private static T Load<T>(byte* source)
        where T : struct, IShuffleLanes<T>
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch1(source + Strip);
        }

        return T.Load(source);
    }

    [MethodImpl(Compile.Inline)]
    private static ShuffleMultiplier<T> Twiddle<T>(byte* tables, int index)
        where T : struct, IShuffleLanes<T> => new(tables + (index * TableLength));

    [MethodImpl(Compile.Inline)]
    private static void Butterfly<T>(ref T low, ref T high, ShuffleMultiplier<T> twiddle)
        where T : struct, IShuffleLanes<T>
    {
        low ^= high;
        high ^= twiddle.Multiply(low);
    }

    /// <summary>Rows of one strip each, which start where cache lines do.</summary>
    private readonly struct Workspace
    {
        public Workspace(byte* room, AdditiveTransform transform)
        {
            Zeros = room + (-(nint)room & (Rows.CacheLine - 1));
            Sums = Zeros + Strip;
            Coset = Sums + (transform.CosetSize * Strip);
            new Span<byte>(Zeros, Strip).Clear();
        }

        /// <summary>Stands in for each point that has no row.</summary>
        public byte* Zeros { get; }

        /// <summary>The totals over the cosets so far.</summary>
        public byte* Sums { get; }

        /// <summary>The coset that is being transformed.</summary>
        public byte* Coset { get; }

        public static int LengthFor(AdditiveTransform transform) => Rows.CacheLine + Strip + (2 * transform.CosetSize * Strip);
    }
}
