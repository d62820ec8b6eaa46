namespace HammingStream.Link.Protocol;

/// <summary>
/// What comes before each message in the stream: its length plus one, seven bits a byte with the lowest first.
/// Bit 7 means that another byte follows. The value 0 is the end marker.
/// </summary>
internal static class LengthPrefix
{
    public const int MaxLength = 5;
    public const byte EndMarker = 0;

    private const int MoreFollows = 0x80;

    /// <summary>Returns the number of bytes written.</summary>
    public static int Write(Span<byte> destination, int messageLength)
    {
        int count = 0;
        int value = messageLength + 1;
        for (; value >= MoreFollows; value >>= 7)
        {
            destination[count++] = (byte)(value | MoreFollows);
        }

        destination[count++] = (byte)value;
        return count;
    }

    /// <summary>Returns false if the prefix is not all there. The end marker gives a message length of -1.</summary>
    public static bool TryRead(ReadOnlySpan<byte> bytes, out long messageLength, out int prefixLength)
    {
        long value = 0;
        for (prefixLength = 1; prefixLength <= bytes.Length; prefixLength++)
        {
            byte next = bytes[prefixLength - 1];

            // A last byte that claims another keeps its bit 7, which makes the length too great for any end.
            bool isLast = next < MoreFollows || prefixLength == MaxLength;
            value |= (long)(isLast ? next : next - MoreFollows) << (7 * (prefixLength - 1));
            if (isLast)
            {
                messageLength = value - 1;
                return true;
            }
        }

        messageLength = 0;
        return false;
    }
}
