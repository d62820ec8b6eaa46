using System.Buffers;
using HammingStream.Kernels.Archive;

namespace HammingStream.Formats.Archive.Decoding;

/// <summary>A group's rows, in pooled pages that are rented when they are first used.</summary>
internal sealed class RowStore
{
    private const int PageSize = 1 << 20;

    private readonly List<byte[]?> _pages = [];
    private int _rowLength;
    private int _stride;
    private int _rows;

    public int RowsPerPage { get; private set; }

    public Memory<byte> this[int row] => Page(row / RowsPerPage).AsMemory(row % RowsPerPage * _stride, _rowLength);

    /// <summary>Prepares for another group. The rows then hold anything.</summary>
    public void Reset(int rowLength, int rows)
    {
        if (rowLength != _rowLength || rows != _rows)
        {
            Release();
            _rowLength = rowLength;
            _stride = Rows.StrideFor(rowLength);
            _rows = rows;
            RowsPerPage = Math.Min(rows, PageSize / _stride);
        }
    }

    /// <summary>The rows of the page that starts with <paramref name="firstRow"/>.</summary>
    public Rows PageFrom(int firstRow) => new(Page(firstRow / RowsPerPage), _stride, Math.Min(RowsPerPage, _rows - firstRow));

    public void Release()
    {
        foreach (byte[] page in _pages.OfType<byte[]>())
        {
            ArrayPool<byte>.Shared.Return(page);
        }

        _pages.Clear();
    }

    private byte[] Page(int index)
    {
        while (_pages.Count <= index)
        {
            _pages.Add(null);
        }

        return _pages[index] ??= ArrayPool<byte>.Shared.Rent(RowsPerPage * _stride);
    }
}
