using HammingStream.Formats.Framing.Reading;

namespace HammingStream.Formats.Framing.Finding;

/// <summary>
/// Turns sync candidates into extents to try as frames, as "Find the frames" in docs/internals/framed-format.md lays
/// down. Positions are offsets in the whole input, of which each call sees a window.
/// </summary>
internal sealed class FrameFinder(FrameValidator validator, UnreadableInput unreadable, long start)
{
    // A trailer with no more damage than one garbled byte shows that the planes before it are in place.
    private const int MostFlipsInPlace = 8;

    private readonly SyncScanner _sync = new(start);
    private readonly GapWatch _gap = new(unreadable, start);

    // Where the last frame that was tried without its trailer starts.
    private long _triedEarly = -1;

    /// <inheritdoc cref="SyncScanner.Due"/>
    public long Due => _sync.Due;

    /// <summary>No frame may start before here. It is before <see cref="Due"/> if the last frame may have lost its end.</summary>
    public long Floor { get; private set; } = start;

    /// <summary>How far the input must reach for the frame that is due to be tried.</summary>
    public long Awaited => _sync.DueFrame?.End ?? Due + Delimiter.Length;

    /// <summary>Whether anything in the input has looked like the Framed format.</summary>
    public bool SawFraming => _sync.SawDelimiter || Due > 0;

    /// <summary>Returns the next frame, or null if the window holds none.</summary>
    /// <param name="window">The input from <see cref="Floor"/>, or at least its last longest extent's worth.</param>
    /// <param name="input">What follows the window.</param>
    public Frame? Find(in Window window, InputState input)
    {
        _sync.ReadDueHeader(window);
        if ((TryDueFrame(window) ?? Search(window, input)) is { } frame)
        {
            return Accept(window, frame, nextDue: frame.Extent.End);
        }

        if (input == InputState.Ended && TryEndingAt(window, window.End) is { } cutFrame)
        {
            // The input may yet go on, and what was cut from this frame is then no stray.
            return Accept(window, cutFrame, nextDue: window.End + cutFrame.Extent.MissingBytes);
        }

        _gap.Observe(window);
        return null;
    }

    /// <summary>
    /// Returns a Framed frame whose planes end in <paramref name="window"/> and verify, although its trailer has
    /// not all come. It does so once, and the search is not changed: <see cref="Find"/> returns that frame again
    /// later.
    /// </summary>
    public Frame? FindEarly(in Window window) =>
        TryEarly(window, _sync.DueFrame) ?? TryEarly(window, _sync.LatestFrame);

    /// <summary>What lies between the last frame and the end of <paramref name="window"/>.</summary>
    public Gap Remainder(in Window window) => WithDelimiters(window, MeasureGap(window, window.End));

    /// <summary>
    /// Whether <paramref name="window"/> ends in a frame that a header has announced, or in the header that is due.
    /// </summary>
    public bool IsInsideFrame(in Window window)
    {
        if (Due >= window.Start && Due <= window.End && window.End < Due + Delimiter.Length)
        {
            return Delimiter.CouldBeginHeader(window.From(Due));
        }

        return _sync.DueFrame?.End > window.End || _sync.LatestFrame?.End > window.End;
    }

    private Frame? TryEarly(in Window window, FrameExtent? announced)
    {
        if (announced is not { } extent || extent.Start <= _triedEarly || !LacksOnlyTrailer(window, extent))
        {
            return null;
        }

        _triedEarly = extent.Start;
        Frame? frame = validator.TryWithoutTrailer(window, extent);
        if (frame is not null)
        {
            DescribeNeighbours(window, frame, nextDue: extent.End);
        }

        return frame;
    }

    // If its trailer would make the frame start elsewhere, it has a slip in its header as well.
    private bool LacksOnlyTrailer(in Window window, FrameExtent extent) => extent.Start >= window.Start
        && extent.End - window.End is > 0 and <= Delimiter.Length
        && ExtentEndingWith(window, extent) == extent;

    /// <summary>Adds the delimiters at a gap's ends, which matter only at a join or the end of the input.</summary>
    private static Gap WithDelimiters(in Window window, Gap gap) => gap with
    {
        LengthByHeader = IntactAt(window, gap.Start) is { IsTrailer: false } header ? header.WireLength : 0,
        LengthByTrailer =
            IntactAt(window, gap.End - Delimiter.Length) is { IsTrailer: true } trailer ? trailer.WireLength : 0,
    };

    private static Delimiter? IntactAt(in Window window, long start)
    {
        bool isHeld = start >= window.Start && start + Delimiter.Length <= window.End;
        return isHeld && Delimiter.TryRead(window.From(start), Delimiter.Exact, out Delimiter found) ? found : null;
    }

    private Frame? TryDueFrame(in Window window) =>
        _sync.DueFrame is { } due && window.Holds(due) ? validator.TryQuickly(window, due) : null;

    private Frame? Search(in Window window, InputState input)
    {
        // Only a pause is a reason to look inside a frame that is still arriving: the rest may never come.
        if (input == InputState.Continues && window.End < Awaited)
        {
            return null;
        }

        while (_sync.TryNext(window, out SyncCandidate candidate))
        {
            Frame? frame = candidate.Kind switch
            {
                SyncKind.Trailer => Try(window, ExtentEndingWith(window, candidate.Frame)),
                SyncKind.Header => TryEndingAt(window, candidate.Frame.Start),
                _ => Try(window, candidate.Frame),
            };
            if (frame is not null)
            {
                return frame;
            }

            if (candidate.Kind == SyncKind.Header)
            {
                _sync.Announce(candidate.Frame);
            }
        }

        return null;
    }

    /// <summary>
    /// The extent from where a trailer's frame began, which is not where its length says if bytes came or went.
    /// </summary>
    private FrameExtent ExtentEndingWith(in Window window, FrameExtent whole)
    {
        bool hasExactHeader = whole.Start >= window.Start
            && Delimiter.TryRead(window.From(whole.Start), Delimiter.Exact, out Delimiter header)
            && header.WireLength == whole.WireLength;
        if (hasExactHeader || whole == _sync.DueFrame)
        {
            return whole;
        }

        if ((FromHeader(_sync.DueFrame, whole) ?? FromHeader(_sync.LatestFrame, whole)) is { } fromHeader)
        {
            return fromHeader;
        }

        // The header is corrupt or gone, so go by where the frame was due.
        FrameExtent fromDue = whole with { Start = Math.Clamp(whole.Start, Floor, Due) };
        return fromDue.IsWithinReach ? fromDue : whole;
    }

    /// <summary>The extent from a header to a trailer, if they give the same length and lie near enough.</summary>
    private static FrameExtent? FromHeader(FrameExtent? announced, FrameExtent byTrailer)
    {
        if (announced is not { } byHeader || byHeader.WireLength != byTrailer.WireLength || byHeader == byTrailer)
        {
            return null;
        }

        FrameExtent extent = byTrailer with { Start = byHeader.Start };
        return extent.IsWithinReach ? extent : null;
    }

    /// <summary>Tries the frames that could have lost their trailer before the next header or the end of the input.</summary>
    private Frame? TryEndingAt(in Window window, long end)
    {
        if ((TryCutAt(window, _sync.LatestFrame, end) ?? TryCutAt(window, _sync.DueFrame, end)) is { } frame)
        {
            return frame;
        }

        // With both its delimiters corrupt, a frame still has its neighbours.
        return FrameLayout.IsWireLength(end - Due) ? Try(window, FrameExtent.Whole(Due, (int)(end - Due))) : null;
    }

    private Frame? TryCutAt(in Window window, FrameExtent? announced, long end) =>
        announced is { } extent ? Try(window, extent with { End = end }) : null;

    private Frame? Try(in Window window, FrameExtent extent) =>
        extent.Start >= Floor && window.Holds(extent) && extent.IsWithinReach ? validator.Try(window, extent) : null;

    private Gap MeasureGap(in Window window, long end) =>
        _gap.Measure(window, end) with { OpensWithHeader = end > Due && _sync.DueFrame is not null };

    private void DescribeNeighbours(in Window window, Frame frame, long nextDue)
    {
        FrameExtent extent = frame.Extent;
        frame.NextDue = nextDue;
        frame.IsCutAtEnd = false;
        Gap before = MeasureGap(window, extent.Start);
        frame.Before = frame.Fields.IsFirst ? WithDelimiters(window, before) : before;
        frame.OpensStreamIntact = frame.Fields.IsFirst && IntactAt(window, extent.Start) is { IsTrailer: false };
        frame.IsNested = frame.Kind == FrameKind.Verified
            && extent.Start > Due
            && _sync.DueFrame is { } due
            && due.Start >= window.Start
            && NestedFrameDetector.IsNested(window, due, extent, frame.Fields);
    }

    /// <summary>Tells the frame of its neighbours, and starts the search for the next.</summary>
    private Frame Accept(in Window window, Frame frame, long nextDue)
    {
        DescribeNeighbours(window, frame, nextDue);
        FrameExtent extent = frame.Extent;
        var trailer = new Delimiter(IsTrailer: true, frame.Size);
        ReadOnlySpan<byte> inTrailersPlace = window.From(extent.End - Delimiter.Length);
        int trailerFlips = trailer.FlipsIn(inTrailersPlace);
        frame.IsCutAtEnd = extent.MissingBytes > 0 && trailerFlips > MostFlipsInPlace;
        Floor = extent.End - PossibleOverlap(extent, trailerFlips);
        int owedBytes = trailerFlips == 0 ? 0 : trailer.BytesFromFirstFlip(inTrailersPlace);
        _gap.Restart(nextDue, trailer, owedBytes, shortfall: nextDue == extent.End ? extent.MissingBytes : 0);
        _sync.Restart(Floor, nextDue);
        return frame;
    }

    /// <summary>Bytes dropped from the trailer or the last plane look like a burst, so a frame can overlap the next.</summary>
    private static int PossibleOverlap(FrameExtent extent, int trailerFlips) => trailerFlips switch
    {
        0 => 0,
        <= MostFlipsInPlace => Delimiter.Length,
        _ => FrameLayout.MaxSlip(extent.WireLength),
    };
}
