using HammingStream.Formats.Framing.Reading;

namespace HammingStream.Formats.Framing.Finding;

/// <summary>Decides whether an extent is a frame, and keeps the cost of those that are not within bounds.</summary>
/// <param name="verifier">Reads an extent.</param>
/// <param name="mendsFrames">Whether to spend time on frames that need more than correction.</param>
internal sealed class FrameValidator(FrameVerifier verifier, bool mendsFrames)
{
    private readonly SearchBudget _budget = new();
    private FrameExtent _lastFailed;
    private long _quickFailureEnd;

    /// <summary>
    /// Takes a frame that has both delimiters and needs only correction, which saves searching inside it. Failures must
    /// not overlap, since no budget pays for them.
    /// </summary>
    public Frame? TryQuickly(in Window window, FrameExtent extent)
    {
        if (extent.Start < _quickFailureEnd)
        {
            return null;
        }

        ReadOnlySpan<byte> input = window.Between(extent.Start, extent.End);
        if (DelimiterPair.AgreedSize(input) is null)
        {
            return TryArchiveFrame(input, extent);
        }

        Frame frame = verifier.Read(input, extent, ReadMethod.Correction);
        if (frame.Kind == FrameKind.Verified)
        {
            return Accept(frame);
        }

        frame.Release();
        _quickFailureEnd = extent.End;
        return null;
    }

    public Frame? Try(in Window window, FrameExtent extent)
    {
        if (!mendsFrames && !extent.IsWhole)
        {
            return null;
        }

        ReadOnlySpan<byte> input = window.Between(extent.Start, extent.End);

        // An extent whose delimiters agree is used up whatever it holds, so it needs no rationing.
        int? agreedSize = extent.IsWhole ? DelimiterPair.AgreedSize(input) : null;
        if (agreedSize is null && extent.IsWhole && TryArchiveFrame(input, extent) is { } archiveFrame)
        {
            return archiveFrame;
        }

        if (agreedSize is null && (extent == _lastFailed || !_budget.Allows(extent)))
        {
            return null;
        }

        Frame frame = verifier.Read(input, extent, mendsFrames ? ReadMethod.CrcSearch : ReadMethod.Correction);
        if (frame.Kind != FrameKind.Corrupt)
        {
            return Accept(frame);
        }

        if (agreedSize is { } size)
        {
            frame.Size = size;
            return Accept(frame);
        }

        frame.Release();
        _lastFailed = extent;
        _budget.Charge(extent);
        return null;
    }

    /// <summary>Takes a Framed frame that verifies with the trailer which its header implies.</summary>
    public Frame? TryWithoutTrailer(in Window window, FrameExtent extent)
    {
        ReadOnlySpan<byte> headerAndPlanes = window.Between(extent.Start, extent.End - Delimiter.Length);
        Delimiter.TryRead(headerAndPlanes, Delimiter.Lenient, out Delimiter header);

        Block wire = verifier.Memory.Rent(extent.WireLength);
        headerAndPlanes.CopyTo(wire.Span);
        (header with { IsTrailer = true }).Write(wire.Span[^Delimiter.Length..]);
        Frame frame = verifier.Read(wire.Span, extent, ReadMethod.CrcSearch);
        wire.Release();
        if (frame.Kind == FrameKind.Verified && frame.Fields.IsWellFormed && frame.Size == header.Size)
        {
            return frame;
        }

        frame.Release();
        return null;
    }

    private Frame? TryArchiveFrame(ReadOnlySpan<byte> input, FrameExtent extent)
    {
        if (!DelimiterPair.MarkArchive(input))
        {
            return null;
        }

        Frame frame = verifier.Read(input, extent, ReadMethod.Erasures);
        if (frame.Kind == FrameKind.Corrupt)
        {
            frame.Kind = FrameKind.Unlabelled;
            frame.Size = DelimiterPair.ForArchive(extent.WireLength).Trailer.Size;
        }

        return Accept(frame);
    }

    private Frame Accept(Frame frame)
    {
        if (frame.Kind is FrameKind.Labelled or FrameKind.Unlabelled)
        {
            // Its group decodes it again from the input, with more to go on.
            frame.ReleaseContent();
        }

        _budget.Reward(frame.Extent);
        return frame;
    }
}
