using System.Buffers;
using HammingStream.Formats.Framing;
using HammingStream.Formats.Framing.Reading;

namespace HammingStream.Formats.Archive;

/// <summary>A whole archive from one span to another, with nothing allocated.</summary>
internal static class ArchiveSpans
{
    /// <summary>
    /// Decodes input that is one whole stream, in which every frame is in its place and needs only correction. It
    /// judges nothing else: if it returns false, a decoder must start again.
    /// </summary>
    public static bool TryDecode(ReadOnlySpan<byte> wire, Span<byte> destination, out DecodedSpan decoded)
    {
        decoded = default;
        GroupLabel? previous = null;
        while (DecodeGroup(wire, destination[decoded.Length..]) is { } group)
        {
            GroupLabel label = group.Label;
            bool isNext = previous is { } earlier ? label.Follows(earlier) : label.Fields.IsFirst;
            if (!isNext)
            {
                return false;
            }

            decoded = new DecodedSpan(decoded.Length + label.Shape.DataLength, decoded.CorrectedBits + group.Corrections);
            wire = wire[(int)label.Shape.WireLength..];
            if (label.Fields.IsLast)
            {
                return wire.IsEmpty;
            }

            previous = label;
        }

        return false;
    }

    private static DecodedGroup? DecodeGroup(ReadOnlySpan<byte> wire, Span<byte> destination)
    {
        if (wire.Length < FrameLayout.MinWireLength
            || !Delimiter.TryRead(wire, Delimiter.Lenient, out Delimiter header)
            || header.WireLength > wire.Length)
        {
            return null;
        }

        int blockLength = FrameBody.BlockLength(FrameLayout.PlaneLengthOf(header.WireLength));
        byte[] block = ArrayPool<byte>.Shared.Rent(blockLength);
        DecodedGroup? group = DecodeRows(new FrameBody(block.AsSpan(0, blockLength)), wire, destination);
        ArrayPool<byte>.Shared.Return(block);
        return group;
    }

    private static DecodedGroup? DecodeRows(FrameBody body, ReadOnlySpan<byte> wire, Span<byte> destination)
    {
        int frameLength = body.WireLength;
        var delimiters = DelimiterPair.ForArchive(frameLength);
        if (ReadFrame(wire[..frameLength], delimiters, body) is not { } flips)
        {
            return null;
        }

        GroupLabel label = GroupLabel.Read(body.Bytes, out int firstRow);
        GroupShape shape = label.Shape;
        if (firstRow != 0 || !label.Allows(0) || shape.WireLength > wire.Length || shape.DataLength > destination.Length)
        {
            return null;
        }

        ArchiveFrame.RowOf(body)[..shape.DataIn(0)].CopyTo(destination);

        // The parity is not needed, but its corrections count, and its damage is for a decoder to report.
        long corrections = flips;
        for (int row = 1; row < shape.Rows; row++)
        {
            if (ReadFrame(wire.Slice(row * frameLength, frameLength), delimiters, body) is not { } more
                || GroupLabel.Read(body.Bytes, out int found) != label
                || found != row)
            {
                return null;
            }

            ArchiveFrame.RowOf(body)[..shape.DataIn(row)].CopyTo(destination[shape.StartOf(row)..]);
            corrections += more;
        }

        return new DecodedGroup(label, corrections);
    }

    /// <summary>Returns the number of bits corrected, or null unless that verified the body as an archive's.</summary>
    private static int? ReadFrame(ReadOnlySpan<byte> wire, DelimiterPair delimiters, FrameBody body)
    {
        int delimiterFlips = delimiters.FlipsIn(wire);
        if (delimiterFlips > 0 && (DelimiterPair.AgreedSize(wire) is not null || !DelimiterPair.MarkArchive(wire)))
        {
            return null;
        }

        FrameReading reading = FrameReader.Correct(wire, body, columns: default, out _);
        return reading.IsVerified && body.Fields.IsArchive ? reading.Corrections + delimiterFlips : null;
    }

    private readonly record struct DecodedGroup(GroupLabel Label, long Corrections);
}
