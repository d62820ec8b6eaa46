namespace HammingStream.Link.Protocol;

/// <summary>Holds any 32 KiB in a row of an endless stream, by their offsets in it.</summary>
internal sealed class ByteRing
{
    public const int Capacity = 1 << 15;

    private readonly byte[] _bytes = new byte[Capacity];

    public void Write(long offset, ReadOnlySpan<byte> source)
    {
        Span<byte> beforeWrap = BeforeWrap(offset, source.Length);
        source[..beforeWrap.Length].CopyTo(beforeWrap);
        source[beforeWrap.Length..].CopyTo(_bytes);
    }

    public void Read(long offset, Span<byte> destination)
    {
        Span<byte> beforeWrap = BeforeWrap(offset, destination.Length);
        beforeWrap.CopyTo(destination);
        _bytes.AsSpan(0, destination.Length - beforeWrap.Length).CopyTo(destination[beforeWrap.Length..]);
    }

    private Span<byte> BeforeWrap(long offset, int length)
    {
        int start = (int)(offset % Capacity);
        return _bytes.AsSpan(start, Math.Min(length, Capacity - start));
    }
}
