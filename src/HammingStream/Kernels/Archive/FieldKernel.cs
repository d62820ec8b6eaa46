using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using HammingStream.Code;
using HammingStream.Kernels.Lanes;

namespace HammingStream.Kernels.Archive;

/// <summary>Multiplies rows of bytes by a matrix over <see cref="GaloisField"/>, a register's worth of columns at a time.</summary>
internal static unsafe class FieldKernel
{
    private const int Tile = ReedSolomonCode.LineAlignment;
    private const int FewestAlignedColumns = 4096;

    /// <summary>Adds to output j the sum, over each input i, of that input times entry j of the matrix's line i.</summary>
    /// <param name="matrix">A line for each input, with an entry for each output.</param>
    /// <param name="inputs">The rows to multiply.</param>
    /// <param name="outputs">The rows to add to. Their number is a multiple of <see cref="ReedSolomonCode.LineAlignment"/>.</param>
    /// <param name="length">The number of columns.</param>
    public static void MultiplyAdd(ReadOnlySpan<byte> matrix, Rows inputs, Rows outputs, int length)
    {
        if (!inputs.Hold(length) || !outputs.Hold(length) || outputs.Count % Tile != 0 || matrix.Length < inputs.Count * outputs.Count)
        {
            throw new ArgumentException("The rows and the matrix do not fit each other.");
        }

        fixed (byte* factors = matrix, from = inputs.Bytes, to = outputs.Bytes)
        {
            var job = new Job(factors, from, inputs.Stride, inputs.Count, to, outputs.Stride, outputs.Count);

            // Each input is loaded once for every tile, so it pays to start where a cache line does.
            nint head = length >= FewestAlignedColumns ? -(nint)from & (Rows.CacheLine - 1) : 0;
            Sweep(job, 0, head);
            Sweep(job, head, length);
        }
    }

    private static void Sweep(in Job job, nint done, nint end)
    {
        if (Gfni.V512.IsSupported && end - done >= Lanes512.Size)
        {
            done = job.Run<Lanes512, GfniMultiplier>(done, end);
        }

        if (Avx2.IsSupported && end - done >= Lanes256.Size)
        {
            done = job.Run<Lanes256, ShuffleMultiplier<Lanes256>>(done, end);
        }

        if (Lanes128.CanShuffle && end - done >= Lanes128.Size)
        {
            done = job.Run<Lanes128, ShuffleMultiplier<Lanes128>>(done, end);
        }

        if (done < end)
        {
            job.Run<IntegerLanes<byte>, ScalarMultiplier>(done, end);
        }
    }

    private readonly struct Job(
        byte* matrix, byte* inputs, nint inputStride, nint inputCount, byte* outputs, nint outputStride, nint outputCount)
    {
        // A tile of outputs stays in registers while every input passes by. The inputs of one column are then in the
        // nearest cache for the tiles that follow.
        [MethodImpl(Compile.Loop)]
        public nint Run<T, TMultiplier>(nint column, nint end)
            where T : struct, ILanes<T>
            where TMultiplier : struct, IMultiplier<T>
        {
            nint fromStep = inputStride, toStep = outputStride, lineLength = outputCount;
            fixed (byte* tables = TMultiplier.Tables)
            {
                for (; column + T.Size <= end; column += T.Size)
                {
                    Prefetch(inputs + column, fromStep, inputCount);
                    Prefetch(outputs + column, toStep, lineLength);
                    for (nint tile = 0; tile < lineLength; tile += Tile)
                    {
                        byte* to = outputs + (tile * toStep) + column, from = inputs + column, factors = matrix + tile;
                        T a = T.Load(to), b = T.Load(to + toStep), c = T.Load(to + (2 * toStep)), d = T.Load(to + (3 * toStep));
                        for (nint left = inputCount; left > 0; left--, from += fromStep, factors += lineLength)
                        {
                            T value = T.Load(from);
                            a ^= TMultiplier.Multiply(value, factors[0], tables);
                            b ^= TMultiplier.Multiply(value, factors[1], tables);
                            c ^= TMultiplier.Multiply(value, factors[2], tables);
                            d ^= TMultiplier.Multiply(value, factors[3], tables);
                        }

                        a.Store(to);
                        b.Store(to + toStep);
                        c.Store(to + (2 * toStep));
                        d.Store(to + (3 * toStep));
                    }
                }
            }

            return column;
        }

        // There are more rows than the processor follows by itself. A prefetch past the end does no harm.
        [MethodImpl(Compile.Inline)]
        private static void Prefetch(byte* first, nint stride, nint count)
        {
            for (; Sse.IsSupported && count > 0; count--, first += stride)
            {
                Sse.Prefetch0(first + (3 * Rows.CacheLine));
            }
        }
    }
}
