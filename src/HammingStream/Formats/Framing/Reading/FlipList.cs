using System.Buffers.Binary;

namespace HammingStream.Formats.Framing.Reading;

/// <summary>
/// The places of a frame's flipped bits: those in its delimiters, and those in each column of its planes that has any.
/// The default is empty, and needs no release.
/// </summary>
internal struct FlipList
{
    private const int EntriesStart = 2 * Delimiter.Length;
    private const int EntryLength = sizeof(int) + sizeof(ulong);

    private readonly Block _block;

    /// <summary>Starts a list with the flips in the delimiters.</summary>
    /// <param name="wire">The frame as it arrived.</param>
    /// <param name="sent">Its delimiters as they were sent.</param>
    /// <param name="mostColumns">How many columns it must have room for.</param>
    /// <param name="memory">Holds the list.</param>
    public FlipList(ReadOnlySpan<byte> wire, DelimiterPair sent, int mostColumns, FrameMemory memory)
    {
        _block = memory.Rent(EntriesStart + (mostColumns * EntryLength));
        sent.Header.GetFlips(wire, _block.Span);
        sent.Trailer.GetFlips(wire[^Delimiter.Length..], _block.Span[Delimiter.Length..]);
    }

    public readonly bool IsEmpty => _block.IsEmpty;

    /// <summary>The header's bytes, with the flipped bits set.</summary>
    public readonly ReadOnlySpan<byte> Header => _block.Span[..Delimiter.Length];

    public readonly ReadOnlySpan<byte> Trailer => _block.Span[Delimiter.Length..EntriesStart];

    /// <summary>The number of columns that have a flipped bit.</summary>
    public int ColumnCount { get; private set; }

    /// <summary>One of those columns, with its flipped bits set.</summary>
    public readonly (int Column, PlaneColumn Flips) this[int index]
    {
        get
        {
            ReadOnlySpan<byte> entry = Entry(index);
            var flips = new PlaneColumn(BinaryPrimitives.ReadUInt64LittleEndian(entry[sizeof(int)..]));
            return (BinaryPrimitives.ReadInt32LittleEndian(entry), flips);
        }
    }

    /// <summary>Adds the next column, if it has a flipped bit.</summary>
    public void Add(int column, PlaneColumn flips)
    {
        if (flips.Bits != 0)
        {
            Span<byte> entry = Entry(ColumnCount);
            BinaryPrimitives.WriteInt32LittleEndian(entry, column);
            BinaryPrimitives.WriteUInt64LittleEndian(entry[sizeof(int)..], flips.Bits);
            ColumnCount++;
        }
    }

    /// <summary>This list without the flips in the header and the planes. It must not be used afterwards.</summary>
    public readonly FlipList TakeTrailer()
    {
        if (!IsEmpty)
        {
            _block.Span[..Delimiter.Length].Clear();
        }

        return this with { ColumnCount = 0 };
    }

    public readonly void Release() => _block.Release();

    private readonly Span<byte> Entry(int index) => _block.Span.Slice(EntriesStart + (index * EntryLength), EntryLength);
}
