using HammingStream.Formats.Archive.Parity;
using HammingStream.Formats.Framing;
using HammingStream.Formats.Framing.Reading;
using HammingStream.Formats.Sequencing.Groups;

namespace HammingStream.Formats.Archive.Decoding;

/// <summary>The rows of one group, collected in any order. For each it keeps the best copy that it has been given.</summary>
internal sealed class Group
{
    // Random flips that any parity could correct touch far fewer of a frame's bits than one in this many.
    private const int BitsPerFlipInGarbage = 8;

    private readonly Row[] _rows;
    private readonly IInputHistory _input;
    private readonly FrameVerifier _verifier;

    /// <param name="label">The group.</param>
    /// <param name="input">Where the frames that did not verify can be read again.</param>
    /// <param name="verifier">Supplies memory, and says what was wrong with a frame.</param>
    /// <param name="released">An earlier group that is not used any more, whose rows can serve again.</param>
    public Group(GroupLabel label, IInputHistory input, FrameVerifier verifier, Group? released = null)
    {
        Label = label;
        Decoder = new RowDecoder(label, input, verifier.Memory);
        _input = input;
        _verifier = verifier;
        _rows = released?.Shape.Rows == Shape.Rows ? released._rows : CreateRows(Shape.Rows);
    }

    public GroupLabel Label { get; }

    public GroupShape Shape => Label.Shape;

    public RowDecoder Decoder { get; }

    public bool IsWhole => FirstUnverifiedRow(0, Shape.Rows) == Shape.Rows;

    private FrameFaults WhollyRestored => new(FlippedBits: 0, RestoredBytes: Shape.FrameLength);

    public Row this[int row] => _rows[row];

    /// <summary>Takes over a copy of a row, and releases its frame.</summary>
    public void Add(RowCopy copy)
    {
        if (_rows[copy.Row].Trust != RowTrust.Verified)
        {
            if (copy.Frame is { Kind: FrameKind.Verified } frame)
            {
                _rows[copy.Row].TakeContent(frame, copy.IsMisplaced);
            }
            else
            {
                KeepIfBetter(copy.Row, DecodeRow(copy.Row, copy.Source), copy.IsMisplaced);
            }
        }

        copy.Frame?.Release();
    }

    /// <summary>Forgets what the parity has done to the unverified rows, and decodes them from the input again.</summary>
    public void DecodeUnverifiedRowsAgain()
    {
        for (int index = 0; index < _rows.Length; index++)
        {
            if (_rows[index] is { Trust: not RowTrust.Verified, Source: { } source } old)
            {
                bool isMisplaced = old.IsMisplaced;
                old.Release();
                KeepIfBetter(index, DecodeRow(index, source), isMisplaced);
            }
        }
    }

    /// <summary>Gives every row a body, and returns the rows as the parity sees them.</summary>
    public CodeRow[] ToCodeRows()
    {
        var rows = new CodeRow[_rows.Length];
        for (int index = 0; index < rows.Length; index++)
        {
            Row row = _rows[index];
            ProvideBody(index);
            int labelDoubts = Bitmap.LengthFor(GroupLabel.Length);
            ArraySegment<byte> erasures = row.Doubts.IsEmpty ? default : row.Doubts.Segment.Slice(labelDoubts);
            rows[index] = new CodeRow(ContentOf(row), row.Trust, erasures);
        }

        return rows;
    }

    /// <summary>Accepts a row whose content is known to be right, whatever became of its CRC.</summary>
    public void Accept(int row)
    {
        _rows[row].Trust = RowTrust.Verified;
        _rows[row].Body.WriteCrc();
    }

    /// <summary>Makes up the data rows that lie past the end of the data. They hold only zeros, so they need no parity.</summary>
    public void SupplyEmptyRows()
    {
        for (int index = Shape.DataRows - 1; index >= 0 && Shape.DataIn(index) == 0; index--)
        {
            if (_rows[index].Trust != RowTrust.Verified)
            {
                ProvideBody(index);
                Span<byte> content = ContentOf(_rows[index]);
                content.Clear();
                Label.WriteCheck(content, index);
                Accept(index);
            }
        }
    }

    /// <summary>Whether a data row passes the check at its end.</summary>
    public bool PassesCheck(int row) => Label.Checks(ContentOf(_rows[row]), row);

    /// <summary>The data in a row that is not missing.</summary>
    public ReadOnlyMemory<byte> DataOf(int row) => ContentOf(_rows[row]).AsMemory(0, Shape.DataIn(row));

    /// <summary>What was wrong with the frame of a verified row. The input that it came from must still be kept.</summary>
    public FrameFaults FaultsOf(int index)
    {
        Row row = _rows[index];
        if (row.IsMisplaced)
        {
            return WhollyRestored;
        }

        row.Faults ??= row.Source is { } source ? CompareWithSource(row, source.Extent) : WhollyRestored;
        return row.Faults.Value;
    }

    /// <summary>Makes a row count as clean, once its faults have been reported.</summary>
    public void ForgetFaults(int index)
    {
        Row row = _rows[index];
        row.Faults?.Flips.Release();
        row.Faults = default(FrameFaults);
        row.IsMisplaced = false;
    }

    public int Count(RowTrust trust) => _rows.Count(row => row.Trust == trust);

    /// <summary>The first verified row from <paramref name="start"/> on, or else <paramref name="end"/>.</summary>
    public int FirstVerifiedRow(int start, int end) => FirstRow(start, end, row => row.Trust == RowTrust.Verified);

    /// <summary>The first row from <paramref name="start"/> on that is not verified, or else <paramref name="end"/>.</summary>
    public int FirstUnverifiedRow(int start, int end) => FirstRow(start, end, row => row.Trust != RowTrust.Verified);

    public void Release() => Array.ForEach(_rows, row => row.Release());

    private static Row[] CreateRows(int count)
    {
        var rows = new Row[count];
        for (int row = 0; row < count; row++)
        {
            rows[row] = new Row();
        }

        return rows;
    }

    private static bool IsBetter(Row one, Row other) =>
        one.Trust == other.Trust ? one.Noise.CompareTo(other.Noise) < 0 : one.Trust > other.Trust;

    private int FirstRow(int start, int end, Predicate<Row> wanted)
    {
        int row = start < end ? Array.FindIndex(_rows, start, end - start, wanted) : -1;
        return row < 0 ? end : row;
    }

    private ArraySegment<byte> ContentOf(Row row) => row.Content.Segment.Slice(ArchiveFrame.RowStart, Shape.RowLength);

    private void ProvideBody(int index)
    {
        Row row = _rows[index];
        if (row.Content.IsEmpty)
        {
            row.Content = _verifier.Memory.RentZeros(FrameBody.BlockLength(FrameLayout.PlaneLengthOf(Shape.FrameLength)));
            Label.Write(row.Body.Bytes, index);
        }
    }

    private Row? DecodeRow(int index, Splice source)
    {
        Row? row = Decoder.Decode(index, source);
        if (row is not null && row.Body.Residual == 0 && ArchiveFrame.IsVerified(row.Body, wasCorrected: true))
        {
            row.Trust = RowTrust.Verified;
        }

        return row;
    }

    private void KeepIfBetter(int index, Row? row, bool isMisplaced)
    {
        if (row is null || !IsBetter(row, _rows[index]))
        {
            row?.Release();
            return;
        }

        _rows[index].Release();
        _rows[index] = row;
        row.IsMisplaced = isMisplaced;
    }

    private FrameFaults CompareWithSource(Row row, FrameExtent extent)
    {
        Block received = _verifier.Memory.Rent(extent.Length);
        _input.Copy(extent.Start, received.Span);
        FrameFaults faults = _verifier.Auditor.Compare(received.Span, extent, row.Body, restoresBlanks: true);
        received.Release();
        if (faults.FlippedBits <= 8 * extent.WireLength / BitsPerFlipInGarbage)
        {
            return faults;
        }

        faults.Flips.Release();
        return WhollyRestored;
    }
}
