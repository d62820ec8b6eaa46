using HammingStream.Code;

namespace HammingStream.Formats.Framing;

/// <summary>How a group's data is cut into rows, one to a frame. See docs/internals/archive-format.md.</summary>
/// <param name="DataRows">The number of rows that hold data.</param>
/// <param name="ParityRows">The number that hold parity.</param>
/// <param name="RowData">The data bytes in a row, a multiple of 4. Zeros fill up the last.</param>
/// <param name="DataLength">The data bytes in the group.</param>
internal readonly record struct GroupShape(int DataRows, int ParityRows, int RowData, int DataLength)
{
    /// <summary>A multiple of 64 with which two groups at the default parity just fit 16 MiB.</summary>
    public const int UsualRowData = 36_288;

    /// <summary>The last group takes in what is left, so that it is never a stub. That can make it twice as large.</summary>
    public const int MaxRowData = 2 * UsualRowData;

    /// <summary>The least data length that does not fit the label's three bytes.</summary>
    public const int LengthLimit = 1 << 24;

    public const int MaxRows = GaloisField.Order;
    public const int CheckLength = sizeof(ulong);

    /// <summary>More input than the parity of any group can stand in for.</summary>
    public const int LongestRebuiltRun = 16 << 20;

    // Small groups get more than their share, so that a short burst or two is always survived.
    private const int FewestParityRows = 4;

    // Each row costs 88 bytes on the wire, so a small group has a few, and one more for each kilobyte.
    private const int FewestRows = 10;
    private const int DataPerExtraRow = 1000;
    private const int LeastRowData = 16;

    public int Rows => DataRows + ParityRows;

    /// <summary>Whether half its rows can give its data, so that its room could hold two readable groups.</summary>
    public bool HalfIsEnough => ParityRows >= DataRows;

    /// <summary>A row's data and its check, which is what the parity covers.</summary>
    public int RowLength => RowData + CheckLength;

    public int FrameLength => ArchiveFrame.WireLength(RowLength);

    public long WireLength => (long)Rows * FrameLength;

    /// <summary>Whether a decoder can hold the group, and rebuild it in a time in proportion to its size.</summary>
    public bool IsAllowed => DataRows >= 1
        && ParityRows >= 1
        && ParityRows <= DataRows + FewestParityRows
        && Rows <= MaxRows
        && RowData <= MaxRowData
        && DataLength <= DataRows * RowData;

    /// <summary>The data in each group but the last.</summary>
    public static int UsualDataLength(int parityPercent) => MostDataRows(parityPercent) * UsualRowData;

    public static GroupShape For(int dataLength, int parityPercent)
    {
        int mostData = MostDataRows(parityPercent);
        int mostParity = MaxRows - mostData;
        int worthwhileRows = Math.Min(FewestRows + (dataLength / DataPerExtraRow), dataLength / LeastRowData);
        int dataRows = Math.Clamp(worthwhileRows, 1, mostData);
        int parityRows = Math.Max(DivideUp(dataRows * mostParity, mostData), Math.Min(FewestParityRows, mostParity));
        return new GroupShape(dataRows, parityRows, 4 * DivideUp(dataLength, 4 * dataRows), dataLength);
    }

    /// <summary>Where in the group's data a row starts. For parity, and past the last row, that is its end.</summary>
    public int StartOf(int row) => (int)Math.Min((long)row * RowData, DataLength);

    /// <summary>The input that the frames after this row take up.</summary>
    public long WireLengthAfter(int row) => (long)(Rows - 1 - row) * FrameLength;

    public int DataIn(int row) => StartOf(row + 1) - StartOf(row);

    private static int MostDataRows(int parityPercent) => MaxRows * 100 / (100 + parityPercent);

    private static int DivideUp(int dividend, int divisor) => (dividend + divisor - 1) / divisor;
}
