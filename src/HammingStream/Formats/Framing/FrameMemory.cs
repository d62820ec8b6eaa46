using System.Buffers;

namespace HammingStream.Formats.Framing;

/// <summary>Bytes lent by a <see cref="FrameMemory"/>. The default is empty, and needs no release.</summary>
internal readonly struct Block(FrameMemory.Page? page, int start, int length)
{
    public bool IsEmpty => page is null;

    public ArraySegment<byte> Segment => page is null ? default : new(page.Bytes, start, length);

    public Span<byte> Span => page is null ? default : page.Bytes.AsSpan(start, length);

    public void Release() => page?.TakeBack(start, length);
}

/// <summary>
/// Lends blocks of exact sizes out of pooled pages. Frames are released in about the order in which they came, so a
/// page is soon free again. An array for each frame would be rounded up to nearly twice its size.
/// </summary>
internal sealed class FrameMemory
{
    private const int LargestPage = 1 << 20;

    private Page? _current;
    private Page? _firstSpare;
    private long _lentBytes;

    /// <summary>The block holds anything at first.</summary>
    public Block Rent(int length)
    {
        if (_current is null || _current.Room < length)
        {
            // Pages grow with what is held, so a decoder that holds one frame at a time has one frame's worth.
            Retire();
            _current = _firstSpare ?? new Page(this);
            _firstSpare = _current.NextSpare;
            _current.Open(Math.Max(length, (int)Math.Min(_lentBytes, LargestPage)));
        }

        _lentBytes += length;
        return _current.Lend(length);
    }

    public Block RentZeros(int length)
    {
        Block block = Rent(length);
        block.Span.Clear();
        return block;
    }

    /// <summary>Lends no more from the current page, so that it goes back to the pool as soon as it is free.</summary>
    public void Retire()
    {
        Page? page = _current;
        _current = null;
        page?.ReturnIfFree();
    }

    internal sealed class Page(FrameMemory owner)
    {
        // Where the first block starts.
        private int _first;
        private int _used;
        private int _blocks;

        public byte[] Bytes { get; private set; } = [];

        /// <summary>Pages that have no array are chained by this, for reuse.</summary>
        public Page? NextSpare { get; private set; }

        public int Room => Bytes.Length - _used;

        public void Open(int leastLength)
        {
            Bytes = ArrayPool<byte>.Shared.Rent(leastLength);
            bool hasRoomToSpare = Bytes.Length - leastLength >= 2 * FrameBody.Skew;
            _first = hasRoomToSpare ? FrameBody.Skew : 0;
            _used = _first;
        }

        public Block Lend(int length)
        {
            var block = new Block(this, _used, length);
            _used += length;
            _blocks++;
            return block;
        }

        public void TakeBack(int start, int length)
        {
            owner._lentBytes -= length;
            _blocks--;
            if (_blocks == 0)
            {
                _used = _first;
            }
            else if (start + length == _used)
            {
                _used = start;
            }

            if (owner._current != this)
            {
                ReturnIfFree();
            }
        }

        public void ReturnIfFree()
        {
            if (_blocks == 0)
            {
                ArrayPool<byte>.Shared.Return(Bytes);
                Bytes = [];
                NextSpare = owner._firstSpare;
                owner._firstSpare = this;
            }
        }
    }
}
