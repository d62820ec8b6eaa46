using System.Buffers;
using HammingStream.Formats.Framing;
using HammingStream.Formats.Framing.Reading;

namespace HammingStream.Formats.Framed;

/// <summary>A whole Framed stream from one span to another, with nothing allocated.</summary>
internal static class FramedSpans
{
    // Enough for a datagram that fills an Ethernet frame.
    private const int LongestBlockOnStack = 1024;

    /// <summary>Fills <paramref name="wire"/>, which must be exactly as long as the stream.</summary>
    public static void Encode(ReadOnlySpan<byte> data, Span<byte> wire, int frameSize)
    {
        var cuts = new FrameCuts(frameSize);
        FrameChain chain = default;
        do
        {
            int length = cuts.First(data.Length);
            int wireLength = FrameLayout.WireLength(chain.SizeFor(length));
            EncodeFrame(data[..length], wire[..wireLength], ref chain, isLast: length == data.Length);
            data = data[length..];
            wire = wire[wireLength..];
        }
        while (!data.IsEmpty);
    }

    /// <summary>
    /// Decodes input that is one whole stream, in which each frame has both its delimiters and needs only correction.
    /// It judges nothing else: if it returns false, a decoder must start again.
    /// </summary>
    public static bool TryDecode(ReadOnlySpan<byte> wire, Span<byte> destination, out DecodedSpan decoded)
    {
        decoded = default;
        FrameChain chain = default;
        while (FrameAtStartOf(wire) is { IsEmpty: false } frame)
        {
            wire = wire[frame.Length..];
            if (DecodeFrame(frame, destination[decoded.Length..], ref chain, isLast: wire.IsEmpty) is not { } next)
            {
                return false;
            }

            decoded = new DecodedSpan(decoded.Length + next.Length, decoded.CorrectedBits + next.CorrectedBits);
            if (wire.IsEmpty)
            {
                return true;
            }
        }

        return false;
    }

    private static void EncodeFrame(ReadOnlySpan<byte> data, Span<byte> wire, ref FrameChain chain, bool isLast)
    {
        int blockLength = FrameBody.BlockLength(FrameLayout.PlaneLengthOf(wire.Length));
        byte[]? rented = RentIfLong(blockLength);
        Span<byte> block = rented is null ? stackalloc byte[blockLength] : rented.AsSpan(0, blockLength);

        data.CopyTo(block[chain.DataStart..]);
        var body = new FrameBody(block);
        chain.Seal(body, data.Length, isLast);
        FrameLayout.Write(body, wire);
        Return(rented);
    }

    /// <summary>The frame that a header and a trailer agree on, or else nothing.</summary>
    private static ReadOnlySpan<byte> FrameAtStartOf(ReadOnlySpan<byte> wire)
    {
        if (wire.Length < FrameLayout.MinWireLength
            || !Delimiter.TryRead(wire, Delimiter.Lenient, out Delimiter header))
        {
            return default;
        }

        int length = header.WireLength;
        return length <= wire.Length && DelimiterPair.AgreedSize(wire[..length]) is not null
            ? wire[..length]
            : default;
    }

    private static DecodedSpan? DecodeFrame(
        ReadOnlySpan<byte> wire, Span<byte> destination, ref FrameChain chain, bool isLast)
    {
        int blockLength = FrameBody.BlockLength(FrameLayout.PlaneLengthOf(wire.Length));
        byte[]? rented = RentIfLong(blockLength);
        Span<byte> block = rented is null ? stackalloc byte[blockLength] : rented.AsSpan(0, blockLength);

        DecodedSpan? decoded = DecodeThrough(block, wire, destination, ref chain, isLast);
        Return(rented);
        return decoded;
    }

    private static DecodedSpan? DecodeThrough(
        Span<byte> block, ReadOnlySpan<byte> wire, Span<byte> destination, ref FrameChain chain, bool isLast)
    {
        var body = new FrameBody(block);
        FrameReading reading = FrameReader.Correct(wire, body, columns: default, out _);
        if (!reading.IsVerified || body.Fields.IsLast != isLast || body.DataLength > destination.Length)
        {
            return null;
        }

        if (!chain.TryFollow(body))
        {
            return null;
        }

        body.Data.CopyTo(destination);
        return new DecodedSpan(body.DataLength, reading.Corrections + DelimiterPair.Of(body).FlipsIn(wire));
    }

    private static byte[]? RentIfLong(int length) =>
        length > LongestBlockOnStack ? ArrayPool<byte>.Shared.Rent(length) : null;

    private static void Return(byte[]? rented)
    {
        if (rented is not null)
        {
            ArrayPool<byte>.Shared.Return(rented);
        }
    }
}
