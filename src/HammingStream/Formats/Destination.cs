namespace HammingStream.Formats;

/// <summary>Checks the span that a caller gives for the whole of an output.</summary>
internal static class Destination
{
    /// <summary>Its first <paramref name="length"/> bytes.</summary>
    public static Span<byte> Reserve(ReadOnlySpan<byte> source, Span<byte> destination, long length)
    {
        if (destination.Length < length)
        {
            throw TooShort(destination, length);
        }

        ThrowIfOverlapping(source, destination);
        return destination[..(int)length];
    }

    public static void ThrowIfOverlapping(ReadOnlySpan<byte> source, Span<byte> destination)
    {
        if (source.Overlaps(destination))
        {
            throw new ArgumentException(
                "The destination overlaps the source. Use a separate buffer.", nameof(destination));
        }
    }

    private static ArgumentException TooShort(Span<byte> destination, long length) =>
        new($"The destination holds {destination.Length} bytes, but {length} are needed.", nameof(destination));
}
