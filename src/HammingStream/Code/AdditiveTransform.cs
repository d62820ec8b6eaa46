using System.Numerics;

namespace HammingStream.Code;

/// <summary>
/// The constants with which a transposed additive FFT gives the parity or the syndromes of a <see cref="ReedSolomonCode"/>.
/// Each symbol of a word stands at a point of the field. The transform gives the word's sums against the Lin–Chung–Han
/// basis, and a square matrix turns those into the result. See docs/internals/parity-transform.md.
/// </summary>
internal sealed class AdditiveTransform
{
    /// <summary>The number of elements in the field. A point is numbered by its value as a byte.</summary>
    public const int Points = 256;

    /// <summary>The kernel takes this many points at once.</summary>
    public const int SmallestCoset = 8;

    private static readonly AdditiveTransform?[] Known = new AdditiveTransform?[Points];

    private AdditiveTransform(int sums)
    {
        Sums = sums;
    }

    /// <summary>
    /// The factor of the butterflies that join the two halves of a block of points. Its index is the first point of the
    /// upper half, which no two blocks share.
    /// </summary>
    public static byte[] Twiddles { get; } = ListTwiddles();

    /// <summary>The number of sums, which is the number of parity symbols.</summary>
    public int Sums { get; }

    public int CosetSize => CosetSizeFor(Sums);

    /// <summary>Line k is what sum k adds to each parity symbol, padded as <see cref="ReedSolomonCode"/> pads its lines.</summary>
    public byte[] ParityMatrix => field ??= BuildMatrix(ParityWeight);

    /// <summary>Line k is what sum k adds to each syndrome.</summary>
    public byte[] SyndromeMatrix => field ??= BuildMatrix(SyndromeWeight);

    /// <summary>The constants do not depend on the number of data symbols, so all such codes share them.</summary>
    public static AdditiveTransform For(int paritySymbols) => Known[paritySymbols] ??= new AdditiveTransform(paritySymbols);

    /// <summary>The number of points that are transformed together: the least power of two that gives every sum.</summary>
    public static int CosetSizeFor(int sums) => Math.Max(SmallestCoset, (int)BitOperations.RoundUpToPowerOf2((uint)sums));

    private static byte[] ListTwiddles()
    {
        // The values of the level's polynomial s, which is 0 at each point below `half`, and 1 at `half`.
        byte[] values = [.. Enumerable.Range(0, Points).Select(point => (byte)point)];
        byte[] twiddles = new byte[Points];
        for (int half = 1; half < Points; half *= 2)
        {
            byte scale = values[half];
            for (int point = 0; point < Points; point++)
            {
                values[point] = GaloisField.Divide(values[point], scale);
            }

            for (int block = 0; block < Points; block += 2 * half)
            {
                twiddles[block + half] = values[block];
            }

            // s · (s + 1) is 0 at twice as many points.
            for (int point = 0; point < Points; point++)
            {
                values[point] = GaloisField.Multiply(values[point], (byte)(values[point] ^ 1));
            }
        }

        return twiddles;
    }

    /// <summary>The inverse FFT: turns a polynomial's values at the first points into its coefficients in the basis.</summary>
    private static void Interpolate(Span<byte> values)
    {
        for (int half = 1; half < values.Length; half *= 2)
        {
            for (int block = 0; block < values.Length; block += 2 * half)
            {
                for (int low = block; low < block + half; low++)
                {
                    values[low + half] ^= values[low];
                    values[low] ^= GaloisField.Multiply(values[low + half], Twiddles[block + half]);
                }
            }
        }
    }

    /// <summary>Syndrome j weighs the symbol at x by x^j.</summary>
    private static byte SyndromeWeight(int syndrome, byte point)
    {
        byte weight = 1;
        for (int power = 0; power < syndrome; power++)
        {
            weight = GaloisField.Multiply(weight, point);
        }

        return weight;
    }

    /// <summary>A parity symbol weighs the data by the polynomial that is 1 at its own point, and 0 at the other parity's.</summary>
    private byte ParityWeight(int paritySymbol, byte point)
    {
        byte own = GaloisField.Power(Sums - 1 - paritySymbol);
        byte weight = 1;
        for (int exponent = 0; exponent < Sums; exponent++)
        {
            byte other = GaloisField.Power(exponent);
            if (other != own)
            {
                weight = GaloisField.Multiply(weight, GaloisField.Divide((byte)(point ^ other), (byte)(own ^ other)));
            }
        }

        return weight;
    }

    /// <param name="weight">For each output, a polynomial of degree under <see cref="Sums"/>, by its value at a point.</param>
    private byte[] BuildMatrix(Func<int, byte, byte> weight)
    {
        int lineLength = ReedSolomonCode.LineLengthFor(Sums);
        byte[] matrix = new byte[Sums * lineLength];
        Span<byte> polynomial = stackalloc byte[CosetSize];
        for (int output = 0; output < Sums; output++)
        {
            for (int point = 0; point < polynomial.Length; point++)
            {
                polynomial[point] = weight(output, (byte)point);
            }

            Interpolate(polynomial);
            for (int sum = 0; sum < Sums; sum++)
            {
                matrix[(sum * lineLength) + output] = polynomial[sum];
            }
        }

        return matrix;
    }
}
