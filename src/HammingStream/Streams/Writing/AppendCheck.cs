using HammingStream.Formats;

namespace HammingStream.Streams.Writing;

/// <summary>
/// Refuses a destination in which an encoder's output would continue earlier output out of step. A header of the
/// caller's own may come first, because its reader starts to decode after it.
/// </summary>
internal static class AppendCheck
{
    // A whole number of groups, and enough to get past the zeros that many files begin with.
    private const int OpeningLength = 7 * 8192;

    public static void ThrowIfUnreadable(Stream destination, Transcoder transcoder, string parameterName)
    {
        if (transcoder is not IAlignedEncoder encoder
            || destination is not { CanSeek: true, CanWrite: true }
            || encoder.CanFollow(destination.Position))
        {
            return;
        }

        byte[]? opening = TryReadOpening(destination);
        if (opening is null ? StandsAfterStoredBytes(destination) : encoder.Recognizes(opening))
        {
            throw new ArgumentException(
                $"Packed data cannot be appended to the {destination.Position} bytes that are there, because it could "
                + "not be read back. Use HammingOptions.Framed, which can be appended to."
                + (opening is null ? " If those bytes are a header of your own, open the stream for reading too." : ""),
                parameterName);
        }
    }

    /// <summary>The first bytes before the position, or null if they cannot be read.</summary>
    private static byte[]? TryReadOpening(Stream stream)
    {
        if (!stream.CanRead)
        {
            return null;
        }

        long position = stream.Position;
        try
        {
            byte[] opening = new byte[Math.Min(OpeningLength, Math.Min(position, stream.Length))];
            stream.Position = 0;
            stream.ReadExactly(opening);
            return opening;
        }
        catch (Exception exception) when (exception is InvalidOperationException or NotSupportedException)
        {
            // It takes only asynchronous reads.
            return null;
        }
        finally
        {
            stream.Position = position;
        }
    }

    // A header that has just been written to a file is still in the stream's buffer, and so is not counted.
    private static bool StandsAfterStoredBytes(Stream stream)
    {
        long stored = stream is FileStream file && File.Exists(file.Name) ? new FileInfo(file.Name).Length : stream.Length;
        return stream.Position == stored;
    }
}
