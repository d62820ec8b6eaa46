namespace HammingStream.Link.Packets;

/// <summary>The latest bytes of a line, by their position in all that it has brought.</summary>
internal sealed class LineBuffer
{
    // The fate of a damaged packet's bytes can wait on the packet after it, which may start a little late.
    private const int LengthKept = 3 * PacketHeader.MaxPacketLength;

    private readonly byte[] _bytes = new byte[5 * LengthKept];
    private long _start;

    public long End { get; private set; }

    /// <summary>Takes as many bytes as there is room for, which is at least one, and returns the count.</summary>
    public int Append(ReadOnlySpan<byte> input)
    {
        if (End - _start == _bytes.Length)
        {
            From(End - LengthKept).CopyTo(_bytes);
            _start = End - LengthKept;
        }

        Span<byte> free = _bytes.AsSpan((int)(End - _start));
        int count = Math.Min(input.Length, free.Length);
        input[..count].CopyTo(free);
        End += count;
        return count;
    }

    public ReadOnlySpan<byte> From(long position) => _bytes.AsSpan((int)(position - _start), (int)(End - position));

    public ReadOnlyMemory<byte> Between(long start, long end) => _bytes.AsMemory((int)(start - _start), (int)(end - start));
}
