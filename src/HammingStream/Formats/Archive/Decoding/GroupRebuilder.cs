using HammingStream.Formats.Archive.Parity;
using HammingStream.Formats.Framing;
using HammingStream.Formats.Framing.Reading;

namespace HammingStream.Formats.Archive.Decoding;

/// <summary>
/// Puts a group's unverified rows right, by its columns and its rows in turn. Each attempt has a fixed number of steps,
/// so hopeless input takes a time in proportion to its length. See "Rebuild" in docs/internals/archive-format.md.
/// </summary>
internal sealed class GroupRebuilder
{
    private const int MostRounds = 6;

    // With more failed columns, most rows have more wrong bytes than a search of their CRC can find.
    private const int MostSuspectColumns = 256;

    private readonly Group _group;
    private readonly ReedSolomon _code;
    private int _parityNeeded;

    private GroupRebuilder(Group group)
    {
        _group = group;
        _code = new ReedSolomon(Shape.DataRows, Shape.ParityRows);
    }

    private GroupShape Shape => _group.Shape;

    /// <summary>Verifies every row that it can.</summary>
    /// <returns>The share of the parity that the worst column needed, or 1 if that was not enough.</returns>
    public static double Rebuild(Group group)
    {
        if (group.IsWhole)
        {
            return 0;
        }

        group.SupplyEmptyRows();
        return group.Count(RowTrust.Missing) > group.Shape.ParityRows ? 1 : new GroupRebuilder(group).Run();
    }

    private double Run()
    {
        if (TryColumnsAndRows())
        {
            return (double)_parityNeeded / Shape.ParityRows;
        }

        if (!TryErasingFewerBlanks())
        {
            TryErasingWorstRows();
        }

        return 1;
    }

    private bool TryColumnsAndRows()
    {
        for (int round = 0; round < MostRounds; round++)
        {
            int verifiedBefore = _group.Count(RowTrust.Verified);
            Reconstruction result = SolveColumns(_group.ToCodeRows());
            if (_group.IsWhole)
            {
                _parityNeeded = round == 0 ? result.MostParityNeeded : Shape.ParityRows;
                return true;
            }

            SearchRows(result.FailedColumns);
            if (_group.Count(RowTrust.Verified) == verifiedBefore)
            {
                return false;
            }
        }

        return false;
    }

    /// <summary>The data may have runs of 00 or FF of its own. This tries taking each value for real, and then both.</summary>
    private bool TryErasingFewerBlanks()
    {
        BlankValues seen = _group.Decoder.Seen;
        if (seen == BlankValues.None)
        {
            return false;
        }

        BlankValues[] choices = seen == BlankValues.Both
            ? [BlankValues.Zeros, BlankValues.Ones, BlankValues.None]
            : [BlankValues.None];
        foreach (BlankValues erased in choices)
        {
            DecodeRowsAgain(erased);
            if (TryColumnsAndRows())
            {
                return true;
            }
        }

        DecodeRowsAgain(BlankValues.Both);
        return false;
    }

    /// <summary>A row that is wrong all over costs two parity rows as errors, and only one as an erasure.</summary>
    private void TryErasingWorstRows()
    {
        int spare = Shape.ParityRows - _group.Count(RowTrust.Missing);
        int erased = 0;
        while (erased < spare && !_group.IsWhole)
        {
            erased = Math.Min(spare, (2 * erased) + 2);
            CodeRow[] rows = _group.ToCodeRows();
            IEnumerable<int> worstFirst = Enumerable.Range(0, rows.Length)
                .Where(row => rows[row].Trust == RowTrust.Unverified)
                .OrderByDescending(row => _group[row].Noise);
            foreach (int row in worstFirst.Take(erased).ToList())
            {
                rows[row] = rows[row] with { Trust = RowTrust.Missing };
            }

            SolveColumns(rows);
        }

        if (!_group.IsWhole)
        {
            // A failed try overwrites the rows that it erases, and Salvage is better served by the rows as first decoded.
            DecodeRowsAgain(BlankValues.Both);
            TryColumnsAndRows();
        }
    }

    private void DecodeRowsAgain(BlankValues erased)
    {
        _group.Decoder.Erased = erased;
        _group.DecodeUnverifiedRowsAgain();
    }

    /// <summary>Nothing is accepted on the parity's word alone: a data row must pass its check.</summary>
    private Reconstruction SolveColumns(CodeRow[] rows)
    {
        Reconstruction result = _code.Reconstruct(rows);
        foreach (int row in UnverifiedRows(0, Shape.DataRows).Where(_group.PassesCheck))
        {
            _group.Accept(row);
        }

        // If the data is right and every column is a codeword, the parity must be right too.
        bool isDataRight = _group.FirstUnverifiedRow(0, Shape.DataRows) == Shape.DataRows;
        if (isDataRight && result.FailedColumns.Count == 0)
        {
            UnverifiedRows(Shape.DataRows, Shape.Rows).ForEach(_group.Accept);
        }

        return result;
    }

    /// <summary>What is still wrong in a row lies in the columns that failed, or in its own CRC.</summary>
    private void SearchRows(List<int> failedColumns)
    {
        if (failedColumns.Count > MostSuspectColumns)
        {
            return;
        }

        foreach (int row in UnverifiedRows(0, Shape.DataRows))
        {
            if (_group[row].Trust == RowTrust.Unverified && CrcSearch.TryCorrectRow(_group[row].Body, failedColumns))
            {
                _group.Accept(row);
            }
        }
    }

    private List<int> UnverifiedRows(int start, int end) =>
        [.. Enumerable.Range(start, end - start).Where(row => _group[row].Trust != RowTrust.Verified)];
}
