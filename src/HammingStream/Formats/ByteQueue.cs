using System.Buffers;

namespace HammingStream.Formats;

/// <summary>A first-in, first-out run of contiguous bytes in a pooled array, which is rented on first use and grows on demand.</summary>
internal sealed class ByteQueue
{
    private const int SmallestArray = 1024;

    private byte[] _array = [];
    private int _start;
    private int _end;

    public int Length => _end - _start;

    public bool IsEmpty => _start == _end;

    public Span<byte> Span => _array.AsSpan(_start, Length);

    public Memory<byte> Memory => _array.AsMemory(_start, Length);

    /// <summary>All the room after the queued bytes, made at least <paramref name="length"/> long.</summary>
    public ArraySegment<byte> Reserve(int length)
    {
        if (_array.Length - _end < length)
        {
            MakeRoom(length);
        }

        return new ArraySegment<byte>(_array, _end, _array.Length - _end);
    }

    /// <summary>Adds bytes that were written to the room from <see cref="Reserve"/>.</summary>
    public void Commit(int count) => _end += count;

    /// <summary>Adds <paramref name="count"/> bytes for the caller to fill.</summary>
    public Span<byte> Extend(int count)
    {
        Span<byte> room = Reserve(count).AsSpan(0, count);
        _end += count;
        return room;
    }

    /// <summary>Replaces the content with <paramref name="count"/> bytes for the caller to fill.</summary>
    public Span<byte> Reset(int count)
    {
        Clear();
        return Extend(count);
    }

    public void Append(ReadOnlySpan<byte> bytes) => bytes.CopyTo(Extend(bytes.Length));

    /// <summary>Removes bytes from the front.</summary>
    public void Skip(int count)
    {
        _start += count;
        if (IsEmpty)
        {
            Clear();
        }
    }

    /// <summary>Removes bytes from the back.</summary>
    public void Truncate(int length) => _end = _start + length;

    /// <summary>Moves as many bytes as fit, and returns the count.</summary>
    public int MoveTo(Span<byte> destination)
    {
        int count = Math.Min(Length, destination.Length);
        Span[..count].CopyTo(destination);
        Skip(count);
        return count;
    }

    public void Clear() => _start = _end = 0;

    /// <summary>Empties the queue, and returns its array to the pool.</summary>
    public void Release()
    {
        Replace([]);
        Clear();
    }

    /// <summary>Gives back an array that is empty, or far too large for the little that is queued.</summary>
    public void Trim()
    {
        if (IsEmpty)
        {
            Release();
        }
        else if (Length <= SmallestArray && _array.Length > 4 * SmallestArray)
        {
            MoveInto(ArrayPool<byte>.Shared.Rent(SmallestArray));
        }
    }

    private void MakeRoom(int length)
    {
        // Sliding down only when it frees as much as it moves keeps the copying linear.
        int queued = Length;
        bool slide = _start >= queued && _array.Length - queued >= length;
        MoveInto(slide ? _array : ArrayPool<byte>.Shared.Rent(Math.Max(SmallestArray, queued + Math.Max(queued, length))));
    }

    private void MoveInto(byte[] target)
    {
        Span.CopyTo(target);
        _end = Length;
        _start = 0;
        if (target != _array)
        {
            Replace(target);
        }
    }

    private void Replace(byte[] array)
    {
        if (_array.Length > 0)
        {
            ArrayPool<byte>.Shared.Return(_array);
        }

        _array = array;
    }
}
