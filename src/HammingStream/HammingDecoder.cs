using System.Buffers;
using System.Runtime.ExceptionServices;
using HammingStream.Formats;
using HammingStream.Formats.Framed;
using HammingStream.Formats.Packed;
using HammingStream.Formats.Unpacked;

namespace HammingStream;

/// <summary>
/// Decodes a packet or a blob in one call, with the same bytes, corrections and verdict as a
/// <see cref="HammingDecodingStream"/> that reads it to its end. Any number of threads may call it at once.
/// </summary>
/// <remarks>
/// There are no events here, so a loss goes unreported unless <see cref="HammingOptions.OnDamage"/> is
/// <see cref="HammingDamageHandling.Throw"/>. The <see cref="HammingOptions.Serial"/> preset skips losses, so decode
/// its packets with <see cref="HammingOptions.Framed"/>. Packed and Unpacked have no checksum and no end marker, so
/// they miss most damage that is beyond repair, and about half of all cuts.
/// </remarks>
public static class HammingDecoder
{
    /// <summary>Decodes <paramref name="encoded"/> into a new array.</summary>
    /// <param name="encoded">The whole of the encoded data.</param>
    /// <param name="options">The format and code that the data was encoded with.</param>
    /// <exception cref="InvalidDataException">
    /// The input is found to be damaged beyond repair, truncated, or in another format.
    /// </exception>
    /// <exception cref="IOException">
    /// It ends inside a frame, and <see cref="HammingOptions.RequireEndMarker"/> is off.
    /// </exception>
    /// <exception cref="ArgumentException">The options do not fit each other.</exception>
    public static byte[] Decode(ReadOnlySpan<byte> encoded, HammingOptions options)
    {
        HammingOptions.ThrowIfNullOrInvalid(options);

        // No format is denser than Packed, so only input that has lost bytes can need a second round.
        for (long length = PackedLength.Decoded(encoded.Length) + 1; ; length *= 2)
        {
            byte[] room = ArrayPool<byte>.Shared.Rent((int)Math.Min(length, int.MaxValue));
            try
            {
                Result result = DecodeInto(encoded, room, options);
                result.Error?.Throw();
                if (result.Status == OperationStatus.Done)
                {
                    return room.AsSpan(0, result.Decoded.Length).ToArray();
                }
            }
            finally
            {
                ArrayPool<byte>.Shared.Return(room);
            }
        }
    }

    /// <summary>Decodes <paramref name="encoded"/> into a span. It never throws for bad data.</summary>
    /// <param name="encoded">The whole of the encoded data.</param>
    /// <param name="destination">
    /// Room for the data. As much as <paramref name="encoded"/> takes is always enough, unless
    /// <see cref="HammingDamageHandling.Salvage"/> fills in for missing frames. Any of it may be overwritten.
    /// </param>
    /// <param name="options">The format and code that the data was encoded with.</param>
    /// <param name="bytesWritten">
    /// The number of bytes decoded, which after a failure are those that came before it.
    /// </param>
    /// <param name="correctedBits">The number of bits corrected.</param>
    /// <returns>
    /// <see cref="OperationStatus.Done"/>, <see cref="OperationStatus.DestinationTooSmall"/>, or
    /// <see cref="OperationStatus.InvalidData"/> where a stream would throw, as it does for a frame that is cut short.
    /// </returns>
    /// <exception cref="ArgumentException">
    /// The options do not fit each other, or the destination overlaps the input.
    /// </exception>
    public static OperationStatus Decode(
        ReadOnlySpan<byte> encoded,
        Span<byte> destination,
        HammingOptions options,
        out int bytesWritten,
        out long correctedBits)
    {
        HammingOptions.ThrowIfNullOrInvalid(options);
        Destination.ThrowIfOverlapping(encoded, destination);
        Result result = DecodeInto(encoded, destination, options);
        bytesWritten = result.Decoded.Length;
        correctedBits = result.Decoded.CorrectedBits;
        return result.Status;
    }

    private static Result DecodeInto(ReadOnlySpan<byte> encoded, Span<byte> destination, HammingOptions options) =>
        TryDecodePlainly(encoded, destination, options, out DecodedSpan decoded)
            ? new Result(OperationStatus.Done, decoded)
            : RunDecoder(encoded, destination, options);

    /// <summary>Takes the usual input, which needs no more than correction, without making a decoder.</summary>
    private static bool TryDecodePlainly(
        ReadOnlySpan<byte> encoded, Span<byte> destination, HammingOptions options, out DecodedSpan decoded) =>
        options.Format switch
        {
            HammingFormat.Packed => PackedSpans.TryDecode(options.Code.Kernel, encoded, destination, out decoded),
            HammingFormat.Unpacked =>
                UnpackedSpans.TryDecode(options.UnpackedKernel, encoded, destination, out decoded),
            _ => FramedSpans.TryDecode(encoded, destination, out decoded),
        };

    private static Result RunDecoder(ReadOnlySpan<byte> encoded, Span<byte> destination, HammingOptions options)
    {
        var events = new DecoderEvents(sender: null);
        using Transcoder decoder = HammingOptions.CreateDecoder(options, events);
        TranscodeStatus status = decoder.TranscodeAll(encoded, destination, out int written);
        var decoded = new DecodedSpan(written, events.CorrectedBits);
        return status switch
        {
            TranscodeStatus.Done => new Result(OperationStatus.Done, decoded),
            TranscodeStatus.OutputFull => new Result(OperationStatus.DestinationTooSmall, decoded),
            _ => new Result(OperationStatus.InvalidData, decoded, decoder.Error),
        };
    }

    private readonly record struct Result(
        OperationStatus Status, DecodedSpan Decoded, ExceptionDispatchInfo? Error = null);
}
