using HammingStream.Correction;

namespace HammingStream.Formats.Archive.Parity;

/// <summary>Corrects one column of a set of rows at a time: chooses its erasures, solves it, and applies the result.</summary>
internal sealed class ColumnCorrector
{
    private readonly CodeRow[] _rows;
    private readonly ReedSolomonDecoder _decoder;
    private readonly int _missingRows;

    // The rows that are erased in every column, and those that are erased only in some.
    private readonly int[] _alwaysErased;
    private readonly int[] _sometimesErased;
    private readonly int[] _erasures;

    public ColumnCorrector(CodeRow[] rows, int parityRows)
    {
        _rows = rows;
        _decoder = new ReedSolomonDecoder(rows.Length, parityRows);
        _erasures = new int[rows.Length];

        int[] missing = RowsWhere(row => row.Trust == RowTrust.Missing);
        int[] unverified = RowsWhere(row => row.Trust != RowTrust.Verified);
        _missingRows = missing.Length;
        MostParityNeeded = missing.Length;

        // If the parity can stand in for every unverified row, nothing that they hold need be believed.
        bool canEraseAll = unverified.Length <= parityRows;
        _alwaysErased = canEraseAll ? unverified : missing;
        _sometimesErased = canEraseAll ? [] : RowsWhere(row => row.Trust == RowTrust.Unverified && row.Erasures.Count > 0);
        _alwaysErased.CopyTo(_erasures, 0);
    }

    /// <inheritdoc cref="Reconstruction.MostParityNeeded"/>
    public int MostParityNeeded { get; private set; }

    public bool TryCorrect(int column, ReadOnlySpan<byte> syndromes)
    {
        ReadOnlySpan<int> erasures = ErasuresIn(column);
        if (!_decoder.TrySolve(syndromes, erasures, out ReadOnlySpan<SymbolFix> fixes))
        {
            return false;
        }

        foreach (SymbolFix error in fixes[erasures.Length..])
        {
            // An error in a row that is known to be right shows that the decoder has found the wrong word.
            if (_rows[error.Symbol].Trust == RowTrust.Verified)
            {
                return false;
            }
        }

        // What the column needed is the cheaper of what was spent on it, and of believing every byte not in doubt.
        int spent = erasures.Length + (2 * (fixes.Length - erasures.Length));
        int costOfBelief = _missingRows;
        foreach (SymbolFix fix in fixes)
        {
            CodeRow row = _rows[fix.Symbol];
            row.Bytes.AsSpan()[column] ^= fix.Flips;
            if (row.Trust == RowTrust.Unverified)
            {
                costOfBelief += IsInDoubt(row, column) ? 1 : 2 * Math.Sign(fix.Flips);
            }
        }

        MostParityNeeded = Math.Max(MostParityNeeded, Math.Min(spent, costOfBelief));
        return true;
    }

    private static bool IsInDoubt(in CodeRow row, int column) => row.Erasures.Count > 0 && Bitmap.IsSet(row.Erasures, column);

    private int[] RowsWhere(Func<CodeRow, bool> wanted) =>
        [.. Enumerable.Range(0, _rows.Length).Where(row => wanted(_rows[row]))];

    private ReadOnlySpan<int> ErasuresIn(int column)
    {
        int count = _alwaysErased.Length;
        foreach (int row in _sometimesErased)
        {
            if (IsInDoubt(_rows[row], column))
            {
                _erasures[count] = row;
                count++;
            }
        }

        return _erasures.AsSpan(0, count);
    }
}
