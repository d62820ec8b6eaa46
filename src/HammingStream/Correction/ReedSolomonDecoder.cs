using HammingStream.Code;
using HammingStream.Kernels;
using HammingStream.Kernels.Archive;

namespace HammingStream.Correction;

/// <summary>A symbol of a word, and the bits to flip in it.</summary>
internal readonly record struct SymbolFix(int Symbol, byte Flips);

/// <summary>
/// Finds what is wrong with a Reed–Solomon word from its syndromes: Berlekamp–Massey for the places of the errors, and
/// Forney's formula for the values. An erasure uses up one parity symbol, and an error two. In a polynomial here, index
/// i holds the coefficient of x^i.
/// </summary>
internal sealed class ReedSolomonDecoder(int wordLength, int paritySymbols)
{
    private const int PaddedOrder = GaloisField.Order + 1;

    // Row d holds α^(−d·e) at each exponent e, so a polynomial times these rows is its value at every possible root.
    private static readonly byte[] InversePowers = ByteTable.Create(
        PaddedOrder / 2 * PaddedOrder,
        index => GaloisField.Power(index / PaddedOrder * (GaloisField.Order - (index % PaddedOrder))));

    private readonly SymbolFix[] _fixes = new SymbolFix[paritySymbols];

    // Neighbouring columns mostly have the same erasures, so the last set is kept with its locator.
    private readonly int[] _erasures = new int[paritySymbols];
    private readonly byte[] _erasureLocator = [1, .. new byte[paritySymbols]];
    private int _erasureCount;

    private ReadOnlySpan<byte> ErasureLocator => _erasureLocator.AsSpan(0, _erasureCount + 1);

    /// <summary>Returns false if the word has more wrong with it than the parity can put right.</summary>
    /// <param name="syndromes">One for each parity symbol.</param>
    /// <param name="erasures">The symbols whose values are not to be believed.</param>
    /// <param name="fixes">One for each erasure, and then one for each error. They are valid until the next call.</param>
    public bool TrySolve(ReadOnlySpan<byte> syndromes, ReadOnlySpan<int> erasures, out ReadOnlySpan<SymbolFix> fixes)
    {
        fixes = default;
        if (erasures.Length > paritySymbols)
        {
            return false;
        }

        if (!erasures.SequenceEqual(_erasures.AsSpan(0, _erasureCount)))
        {
            SetErasures(erasures);
        }

        // Multiplying by the erasure locator leaves syndromes, after the first few, in which only the errors show.
        Span<byte> modified = stackalloc byte[syndromes.Length];
        Multiply(ErasureLocator, syndromes, modified);
        Span<byte> errorLocator = stackalloc byte[syndromes.Length + 1];
        int errors = FindErrorLocator(modified[_erasureCount..], errorLocator);
        if (_erasureCount + (2 * errors) > syndromes.Length || !ChienSearch(errorLocator[..(errors + 1)]))
        {
            return false;
        }

        int count = _erasureCount + errors;
        Span<byte> evaluator = stackalloc byte[count];
        Span<byte> locator = stackalloc byte[count + 1];
        Multiply(errorLocator[..(errors + 1)], modified, evaluator);
        Multiply(errorLocator[..(errors + 1)], ErasureLocator, locator);
        for (int index = 0; index < count; index++)
        {
            int symbol = index < _erasureCount ? _erasures[index] : _fixes[index].Symbol;
            if (!TryFindValue(symbol, evaluator, locator, out byte flips))
            {
                return false;
            }

            _fixes[index] = new SymbolFix(symbol, flips);
        }

        fixes = _fixes.AsSpan(0, count);
        return true;
    }

    /// <summary>Writes as many of the product's terms as fit into <paramref name="product"/>, which holds zeros.</summary>
    private static void Multiply(ReadOnlySpan<byte> left, ReadOnlySpan<byte> right, Span<byte> product)
    {
        for (int shift = 0; shift < Math.Min(left.Length, product.Length); shift++)
        {
            AddMultiple(product[shift..], right, left[shift]);
        }
    }

    private static void AddMultiple(Span<byte> sum, ReadOnlySpan<byte> terms, byte factor)
    {
        for (int index = 0; index < Math.Min(sum.Length, terms.Length); index++)
        {
            sum[index] ^= GaloisField.Multiply(terms[index], factor);
        }
    }

    /// <summary>Finds the shortest recurrence that gives the syndromes, and returns its length.</summary>
    private static int FindErrorLocator(ReadOnlySpan<byte> syndromes, Span<byte> locator)
    {
        // The locator as it was before it last grew, with its length and the discrepancy that made it grow.
        Span<byte> earlier = stackalloc byte[locator.Length];
        Span<byte> spare = stackalloc byte[locator.Length];
        int earlierLength = 0;
        byte earlierDiscrepancy = 1;
        int stepsSince = 1;

        locator[0] = 1;
        earlier[0] = 1;
        int length = 0;
        for (int step = 0; step < syndromes.Length; step++, stepsSince++)
        {
            byte discrepancy = syndromes[step];
            for (int term = 1; term <= length; term++)
            {
                discrepancy ^= GaloisField.Multiply(locator[term], syndromes[step - term]);
            }

            if (discrepancy == 0)
            {
                continue;
            }

            locator[..(length + 1)].CopyTo(spare);
            byte scale = GaloisField.Divide(discrepancy, earlierDiscrepancy);
            AddMultiple(locator[stepsSince..], earlier[..(earlierLength + 1)], scale);
            if (2 * length <= step)
            {
                spare[..(length + 1)].CopyTo(earlier);
                earlierLength = length;
                earlierDiscrepancy = discrepancy;
                stepsSince = 0;
                length = step + 1 - length;
            }
        }

        return length;
    }

    /// <summary>The power of x that a symbol is the coefficient of. It is its own inverse.</summary>
    private int ExponentOf(int symbol) => wordLength - 1 - symbol;

    private void SetErasures(ReadOnlySpan<int> erasures)
    {
        erasures.CopyTo(_erasures);
        _erasureCount = erasures.Length;
        _erasureLocator.AsSpan(1).Clear();
        for (int index = 0; index < erasures.Length; index++)
        {
            byte place = GaloisField.Power(ExponentOf(erasures[index]));
            for (int term = index + 1; term > 0; term--)
            {
                _erasureLocator[term] ^= GaloisField.Multiply(_erasureLocator[term - 1], place);
            }
        }
    }

    /// <summary>
    /// Lists the symbols at the locator's roots after the erasures. A true locator has all its roots in the word.
    /// </summary>
    private bool ChienSearch(ReadOnlySpan<byte> errorLocator)
    {
        int errors = errorLocator.Length - 1;
        if (errors == 0)
        {
            return true;
        }

        // The kernel makes several outputs at once. Only the first is wanted.
        const int Outputs = ReedSolomonCode.LineAlignment;
        Span<byte> matrix = stackalloc byte[errorLocator.Length * Outputs];
        for (int term = 0; term < errorLocator.Length; term++)
        {
            matrix[term * Outputs] = errorLocator[term];
        }

        Span<byte> values = stackalloc byte[Outputs * PaddedOrder];
        var powers = new Rows(InversePowers, PaddedOrder, errorLocator.Length);
        FieldKernel.MultiplyAdd(matrix, powers, new Rows(values, PaddedOrder, Outputs), PaddedOrder);

        int exponent = 0;
        for (int found = 0; found < errors; found++, exponent++)
        {
            int distance = values[exponent..wordLength].IndexOf((byte)0);
            if (distance < 0)
            {
                return false;
            }

            exponent += distance;
            _fixes[_erasureCount + found] = new SymbolFix(ExponentOf(exponent), 0);
        }

        return true;
    }

    // With these roots, Forney's formula is the evaluator over the locator's odd terms, both at the symbol's inverse place.
    private bool TryFindValue(int symbol, ReadOnlySpan<byte> evaluator, ReadOnlySpan<byte> locator, out byte flips)
    {
        int inverse = GaloisField.Order - ExponentOf(symbol);
        byte numerator = 0;
        byte denominator = 0;
        for (int term = 0; term < evaluator.Length; term++)
        {
            numerator ^= GaloisField.Multiply(evaluator[term], GaloisField.Power(term * inverse));
        }

        for (int term = 1; term < locator.Length; term += 2)
        {
            denominator ^= GaloisField.Multiply(locator[term], GaloisField.Power(term * inverse));
        }

        flips = denominator == 0 ? default : GaloisField.Divide(numerator, denominator);
        return denominator != 0;
    }
}
