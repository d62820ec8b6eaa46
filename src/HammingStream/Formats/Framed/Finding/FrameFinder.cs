using HammingStream.Formats.Framed.Frames;
using HammingStream.Formats.Framed.Reading;

namespace HammingStream.Formats.Framed.Finding;

/// <summary>
/// Decides which runs of the input to try as frames. A frame can be located by its header, by its trailer, or by its
/// neighbours. Positions are offsets in the whole input, of which each call sees a window.
/// </summary>
/// <param name="reader">Verifies the runs.</param>
internal sealed class FrameFinder(FrameReader reader)
{
    // A trailer with no more damage than one ruined byte shows that the planes before it are in place.
    private const int MostFlips = 8;

    private Anchor _anchor;
    private long _scanned;
    private (long Start, int DataLength)? _announced;
    private (long Start, long End) _lastTried;
    private long _wasted;

    private enum Anchor
    {
        /// <summary>The header that is due has not arrived.</summary>
        Unread,

        /// <summary>It has, exact enough to believe, and its frame is on the way.</summary>
        Believed,

        /// <summary>It has, with damage, and its frame may be on the way.</summary>
        Doubted,

        /// <summary>It is ruined, or its frame has been tried.</summary>
        Spent,
    }

    /// <summary>Where the next frame should start: the end of the last.</summary>
    public long Due { get; private set; }

    /// <summary>No frame may start before here.</summary>
    public long Floor { get; private set; }

    /// <summary>How far the input must reach for the frame that is due to be tried; 0 if that is not known.</summary>
    public long Awaited { get; private set; } = Delimiter.Length;

    /// <summary>Whether anything in the input has looked like the Framed format.</summary>
    public bool SawDelimiter { get; private set; }

    /// <param name="window">The input from <see cref="Floor"/>, or at least its last longest frame's worth.</param>
    /// <param name="lookAhead">Whether to search inside a frame that has not fully arrived, in case it never does.</param>
    /// <param name="ended">Whether the window reaches the end of the input.</param>
    /// <param name="frame">The next frame.</param>
    public bool TryFind(Window window, bool lookAhead, bool ended, out FoundFrame frame) =>
        TryDue(window, out frame)
        || ((lookAhead || _anchor == Anchor.Spent) && TryScan(window, out frame))
        || (ended && TryRun(window, Due, window.End, claimedLength: null, out frame));

    private bool TryDue(Window window, out FoundFrame frame)
    {
        frame = default;
        if (_anchor == Anchor.Spent || window.End < Awaited)
        {
            return false;
        }

        if (Delimiter.TryRead(window.From(Due), Delimiter.Lenient, out Delimiter header) && !header.IsTrailer)
        {
            Awaited = Due + FrameLayout.WireLength(header.DataLength);
            _anchor = header.DistanceTo(window.From(Due)) <= Delimiter.Strict ? Anchor.Believed : Anchor.Doubted;
            SawDelimiter |= _anchor == Anchor.Believed;
            if (window.End < Awaited)
            {
                return false;
            }
        }

        bool complete = _anchor != Anchor.Unread;
        long end = Awaited;
        (_anchor, Awaited) = (Anchor.Spent, 0);
        return complete && TryRun(window, Due, end, header.DataLength, out frame);
    }

    private bool TryScan(Window window, out FoundFrame frame)
    {
        _scanned = Math.Max(_scanned, window.Start);
        while (true)
        {
            long announcedEnd = _announced is { } announced ? announced.Start + FrameLayout.WireLength(announced.DataLength) : long.MaxValue;
            long limit = Math.Min(window.End, announcedEnd);
            int index = Delimiter.Find(window.Between(_scanned, limit), out Delimiter delimiter);
            if (index >= 0)
            {
                long position = _scanned + index;
                _scanned = position + 1;
                if (TryDelimiter(window, position, delimiter, out frame))
                {
                    return true;
                }

                continue;
            }

            _scanned = Math.Max(_scanned, limit - Delimiter.Length + 1);
            if (announcedEnd > window.End)
            {
                frame = default;
                return false;
            }

            (long start, int dataLength) = _announced!.Value;
            _announced = null;
            if (TryRun(window, start, announcedEnd, dataLength, out frame))
            {
                return true;
            }
        }
    }

    private bool TryDelimiter(Window window, long position, Delimiter delimiter, out FoundFrame frame)
    {
        SawDelimiter = true;
        if (delimiter.IsTrailer)
        {
            long end = position + Delimiter.Length;
            return TryRun(window, end - FrameLayout.WireLength(delimiter.DataLength), end, delimiter.DataLength, out frame);
        }

        // What lies between the last frame and this header may be a frame that lost both its delimiters.
        _announced = position == Due ? null : (position, delimiter.DataLength);
        return TryRun(window, Due, position, claimedLength: null, out frame);
    }

    private bool TryRun(Window window, long start, long end, int? claimedLength, out FoundFrame frame)
    {
        frame = default;
        if (start < Math.Max(Floor, window.Start) || !FrameLayout.IsWireLength(end - start) || _lastTried == (start, end))
        {
            return false;
        }

        ReadOnlySpan<byte> wire = window.Between(start, end);
        bool vouched = claimedLength is { } length && Reads(wire, new(IsTrailer: false, length)) && Reads(wire[^Delimiter.Length..], new(IsTrailer: true, length));

        // A run with both delimiters is used up whatever it holds. Others can overlap without limit, so their failures
        // are rationed, which keeps the time linear on any input. The ration grows with the input and with each frame
        // found, and a run may take only half of it: otherwise the huge lengths that noise puts in headers would leave
        // nothing for real frames.
        if (!vouched && 2L * wire.Length > (3 * window.End) + Due - _wasted)
        {
            return false;
        }

        _lastTried = (start, end);
        bool verified = reader.TryRead(wire);
        if (!verified && !vouched)
        {
            _wasted += wire.Length;
            return false;
        }

        int dataLength = verified ? Math.Max(0, reader.Body.DataLength) : claimedLength!.Value;
        frame = new FoundFrame(start, dataLength, verified, Math.Max(0, start - Due), CutsIn: _anchor == Anchor.Believed && start > Due);

        // Bytes dropped from the trailer or the last plane look like a burst, so a frame can verify and yet overlap the next.
        int flips = new Delimiter(IsTrailer: true, dataLength).DistanceTo(wire[^Delimiter.Length..]);
        Floor = _scanned = end - (flips == 0 ? 0 : Delimiter.Length) - (flips <= MostFlips ? 0 : FrameLayout.PlaneLength(dataLength));
        (Due, Awaited, _anchor, _announced, SawDelimiter) = (end, end + Delimiter.Length, Anchor.Unread, null, true);
        return true;
    }

    private static bool Reads(ReadOnlySpan<byte> bytes, Delimiter expected) => Delimiter.TryRead(bytes, Delimiter.Lenient, out Delimiter actual) && actual == expected;
}
