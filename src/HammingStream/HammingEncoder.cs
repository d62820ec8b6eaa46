using System.Diagnostics;
using HammingStream.Formats;
using HammingStream.Formats.Archive;
using HammingStream.Formats.Framed;
using HammingStream.Formats.Packed;

namespace HammingStream;

/// <summary>
/// Encodes a message or a blob in one call. The bytes are those of a <see cref="HammingEncodingStream"/> that is given
/// the data and completed. Any number of threads may call it at once.
/// </summary>
public static class HammingEncoder
{
    // No format takes eight times as much, once the data is long.
    private const long MaxDataLength = long.MaxValue / 8;

    // This is Array.MaxLength, which .NET Standard lacks.
    private const int MaxArrayLength = 0x7FFF_FFC7;

    /// <summary>
    /// The exact number of bytes that data of this length is encoded to. Nothing is encoded to find it.
    /// </summary>
    /// <param name="dataLength">The length of the data, from 0 to under 2^60.</param>
    /// <param name="options">The format and its settings.</param>
    /// <exception cref="ArgumentOutOfRangeException">The length is out of range.</exception>
    /// <exception cref="ArgumentException">The options do not fit each other.</exception>
    public static long GetEncodedLength(long dataLength, HammingOptions options)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(dataLength);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(dataLength, MaxDataLength);
        HammingOptions.ThrowIfNullOrInvalid(options);
        return options.Format switch
        {
            HammingFormat.Packed => PackedLength.Encoded(dataLength),
            HammingFormat.Unpacked => 2 * dataLength,
            HammingFormat.Framed => new FrameCuts(options.FrameSize).EncodedLength(dataLength),
            _ => ArchiveEncoder.EncodedLength(dataLength, options.ParityPercent),
        };
    }

    /// <summary>Encodes <paramref name="data"/> into a new array.</summary>
    /// <param name="data">The whole of the data.</param>
    /// <param name="options">The format and its settings.</param>
    /// <exception cref="ArgumentException">
    /// The options do not fit each other, or the result would not fit an array.
    /// </exception>
    public static byte[] Encode(ReadOnlySpan<byte> data, HammingOptions options)
    {
        long length = GetEncodedLength(data.Length, options);
        if (length > MaxArrayLength)
        {
            throw new ArgumentException(
                $"The data is encoded to {length} bytes, which no array can hold. Use a HammingEncodingStream.",
                nameof(data));
        }

        byte[] encoded = new byte[length];
        Fill(data, encoded, options);
        return encoded;
    }

    /// <summary>Encodes <paramref name="data"/> into a span. Only the Archive format allocates.</summary>
    /// <param name="data">The whole of the data.</param>
    /// <param name="destination">Room for <see cref="GetEncodedLength"/> bytes, or more.</param>
    /// <param name="options">The format and its settings.</param>
    /// <returns>The number of bytes written.</returns>
    /// <exception cref="ArgumentException">
    /// The options do not fit each other, or the destination is too short or overlaps the data. Nothing is written.
    /// </exception>
    public static int Encode(ReadOnlySpan<byte> data, Span<byte> destination, HammingOptions options)
    {
        destination = Destination.Reserve(data, destination, GetEncodedLength(data.Length, options));
        Fill(data, destination, options);
        return destination.Length;
    }

    private static void Fill(ReadOnlySpan<byte> data, Span<byte> encoded, HammingOptions options)
    {
        switch (options.Format)
        {
            case HammingFormat.Packed:
                options.Code.Encode(data, encoded);
                break;
            case HammingFormat.Unpacked:
                options.UnpackedKernel.Encode(data, encoded);
                break;
            case HammingFormat.Framed:
                FramedSpans.Encode(data, encoded, options.FrameSize);
                break;
            default:
                FillWithArchive(data, encoded, options.ParityPercent);
                break;
        }
    }

    private static void FillWithArchive(ReadOnlySpan<byte> data, Span<byte> encoded, int parityPercent)
    {
        using var encoder = new ArchiveEncoder(parityPercent);
        TranscodeStatus status = encoder.Transcode(data, encoded, InputState.Ended, out _, out int written);
        Debug.Assert(status == TranscodeStatus.Done && written == encoded.Length, "The encoded length is wrong.");
    }
}
