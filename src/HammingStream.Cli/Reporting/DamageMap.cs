namespace HammingStream.Cli.Reporting;

/// <summary>Where damage lies in data of a length not known in advance, in constant memory.</summary>
internal sealed class DamageMap
{
    public const string Legend = ". clean, + corrected, X lost";

    private const int Width = 64;
    private const int Cells = 4096;
    private const byte Corrected = 1;
    private const byte Lost = 2;

    // The worst mark in each run of 2^_shift bytes. The runs double whenever the data outgrows them.
    private readonly byte[] _cells = new byte[Cells];
    private int _shift;

    public void MarkCorrected(long offset) => Mark(offset, offset, Corrected);

    public void MarkLost(long offset, long length) => Mark(offset, offset + Math.Max(length, 1) - 1, Lost);

    /// <summary>One character for each 64th of the data. A mark at its very end, such as a missing end marker, is in the last.</summary>
    public string Draw(long length)
    {
        byte[] columns = new byte[Width];
        for (long cell = 0; cell < Cells; cell++)
        {
            int first = Column(cell << _shift), last = Math.Max(first, Column((cell + 1) << _shift) - 1);
            for (int column = first; column <= last; column++)
            {
                columns[Math.Min(column, Width - 1)] = Math.Max(columns[Math.Min(column, Width - 1)], _cells[cell]);
            }
        }

        return string.Concat(columns.Select(mark => ".+X"[mark]));

        int Column(long offset) => (int)Math.Min(Width, (double)offset * Width / Math.Max(length, 1));
    }

    private void Mark(long first, long last, byte mark)
    {
        for (; last >> _shift >= Cells; _shift++)
        {
            for (int cell = 0; cell < Cells; cell++)
            {
                _cells[cell] = cell < Cells / 2 ? Math.Max(_cells[2 * cell], _cells[(2 * cell) + 1]) : (byte)0;
            }
        }

        for (long cell = first >> _shift; cell <= last >> _shift; cell++)
        {
            _cells[cell] = Math.Max(_cells[cell], mark);
        }
    }
}
