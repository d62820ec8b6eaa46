using System.Buffers;
using System.Diagnostics;
using System.Runtime.ExceptionServices;
using HammingStream.Formats;
using HammingStream.Formats.Archive;
using HammingStream.Formats.Framed;
using HammingStream.Formats.Packed;
using HammingStream.Formats.Unpacked;

namespace HammingStream;

/// <summary>
/// Decodes a message or a blob in one call, with the same bytes and corrections as a
/// <see cref="HammingDecodingStream"/> that reads it to its end. Any number of threads may call it at once.
/// </summary>
/// <remarks>
/// Any loss makes the call fail. <see cref="HammingOptions.OnDamage"/> only says what the span form writes after it.
/// A missing end marker is a loss with <see cref="HammingOptions.Serial"/> options too.
/// Packed and Unpacked have no checksum and no end marker, so they miss most damage that is beyond repair, and about
/// half of all cuts.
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

        // No format is denser than Packed, so only input with a loss can need more room.
        byte[] room = ArrayPool<byte>.Shared.Rent((int)PackedLength.Decoded(encoded.Length) + 1);
        try
        {
            Result result = DecodeInto(encoded, room, options);
            result.Error?.Throw();
            Debug.Assert(result.Status == OperationStatus.Done, "Whole data was longer than its input allows.");
            return room.AsSpan(0, result.Decoded.Length).ToArray();
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(room);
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
    /// The number of bytes decoded. After a loss, those are the bytes before it, or all that
    /// <see cref="HammingOptions.OnDamage"/> keeps.
    /// </param>
    /// <param name="correctedBits">The number of bits corrected.</param>
    /// <returns>
    /// <see cref="OperationStatus.Done"/>, <see cref="OperationStatus.DestinationTooSmall"/>, or
    /// <see cref="OperationStatus.InvalidData"/> where a stream would throw or report a loss.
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
            _ => FramedSpans.TryDecode(encoded, destination, out decoded)
                || ArchiveSpans.TryDecode(encoded, destination, out decoded),
        };

    private static Result RunDecoder(ReadOnlySpan<byte> encoded, Span<byte> destination, HammingOptions options)
    {
        // Options for a serial line let it end anywhere. Here the input is given whole, so a missing end is a loss.
        bool isForLine = options.OnDamage != HammingDamageHandling.Throw || !options.DropRepeats;
        if (isForLine && !options.RequireEndMarker)
        {
            options = options with { RequireEndMarker = true };
        }

        List<HammingDamage> losses = [];
        var events = new DecoderEvents(sender: null);
        events.DamageDetected += (_, damage) => losses.Add(damage);
        using Transcoder decoder = HammingOptions.CreateDecoder(options, events);
        TranscodeStatus status = decoder.TranscodeAll(encoded, destination, out int written);
        var decoded = new DecodedSpan(written, events.CorrectedBits);
        ExceptionDispatchInfo? error = losses.Exists(IsLoss) ? ErrorFor(losses) : null;
        return status switch
        {
            TranscodeStatus.Done when error is null => new Result(OperationStatus.Done, decoded),
            TranscodeStatus.OutputFull => new Result(OperationStatus.DestinationTooSmall, decoded, error),
            _ => new Result(OperationStatus.InvalidData, decoded, decoder.Error ?? error),
        };
    }

    private static bool IsLoss(HammingDamage damage) => damage.Kind != HammingDamageKind.TrailingBytes;

    private static ExceptionDispatchInfo ErrorFor(List<HammingDamage> losses)
    {
        HammingDamage first = losses[0];
        string message = $"The input is damaged at byte {first.EncodedByteOffset} ({first.Kind}), and data is lost from "
            + $"offset {first.DecodedByteOffset}. To get what is left, decode into a span or with a HammingDecodingStream.";
        return ExceptionDispatchInfo.Capture(HammingDamage.ToException(message, [.. losses]));
    }

    private readonly record struct Result(
        OperationStatus Status, DecodedSpan Decoded, ExceptionDispatchInfo? Error = null);
}
