using HammingStream.Formats.Framing;
using HammingStream.Formats.Framing.Reading;
using HammingStream.Formats.Sequencing.Groups;

namespace HammingStream.Formats.Sequencing;

/// <summary>What the placer has decided about the oldest frames that it holds. Just one of these is set.</summary>
/// <param name="Frame">A frame that stands alone.</param>
/// <param name="Intruder">A frame that has landed on an archive.</param>
/// <param name="Group">A group, or more of the last.</param>
internal readonly record struct Verdict(Frame? Frame = null, Frame? Intruder = null, GroupPlacement? Group = null);

/// <summary>
/// Sorts frames into groups, frames that stand alone, and intruders. One frame's word decides nothing: frames are held
/// until those that follow can no longer change the verdict. Framed data that goes on as it should is not held at all.
/// </summary>
internal sealed class FramePlacer(SequencerSettings settings, SeekPoint start, long confirmedEnd)
{
    /// <summary>The most input that is held: the largest group, and a little more.</summary>
    public const int WindowLength = 32_700_000;

    // These bound the memory and the time that tiny frames take.
    private const int MostFrames = 32 * 1024;
    private const int MostClaims = 2048;

    private readonly FrameWindow _window = new();
    private InputProgress _progress;

    // Where the last thing placed ends, and whether that was a frame of version 1 whose stream goes on.
    private long _boundary = start.Boundary;
    private bool _isInFramedStream = start.IsInFramedStream;

    /// <summary>The last thing placed, if that was a group.</summary>
    public PlacedGroup? Previous { get; private set; } = start.Group;

    /// <summary>Where the last frame that has been placed ends. The input before that is of no more use.</summary>
    public long PlacedEnd { get; private set; } = start.WireOffset;

    public bool IsEmpty => _window.Count == 0;

    /// <summary>How far the input has got.</summary>
    public InputProgress Progress => _progress;

    private ClaimArbiter Arbiter =>
        new(_window, Previous, _boundary, _progress.State == InputState.Ended ? _progress.Position : null);

    private GroupArrival Arrival => new(_window, Arbiter, _progress, _boundary, settings.StopAtEndMarker);

    /// <summary>
    /// Whether all that is held is one group's frames, in their places, with more to come. That is the usual case.
    /// </summary>
    private bool IsOneGroupArriving =>
        _window.HeadClaim is { } claim && claim.Frames.Count == _window.Count && _progress.Position < claim.End;

    /// <summary>Whether the verdict on the oldest frame cannot wait.</summary>
    private bool MustDecide => _progress.State == InputState.Ended
        || _progress.Position - _window.Head.Extent.Start >= WindowLength
        || _window.Count >= MostFrames
        || _window.Claims.Count >= MostClaims;

    /// <summary>Holds a frame, or returns false if it is Framed data that simply goes on, and so stands alone at once.</summary>
    public bool TryHold(Frame frame)
    {
        if (_isInFramedStream && IsEmpty && !frame.Fields.IsArchive)
        {
            NoteAlone(frame);
            return false;
        }

        _window.Add(frame);
        return true;
    }

    public void Advance(InputProgress progress) => _progress = progress;

    /// <summary>Returns null if nothing is held, or if the verdict on the oldest frame must wait for more input.</summary>
    public Verdict? Next()
    {
        if (IsEmpty || (IsOneGroupArriving && !MustDecide))
        {
            return null;
        }

        Frame head = _window.Head;
        if (Previous is { } previous && LiesInRoomOf(previous))
        {
            // It was written over the group's last frames, unless the group was cut short.
            bool isCorruptRow = head.Kind == FrameKind.Corrupt && head.Extent.WireLength == previous.Label.Shape.FrameLength;
            if (isCorruptRow || Arbiter.IsConfirmedEnd(previous.End))
            {
                return new Verdict(Intruder: _window.TakeHead());
            }

            if (!MustDecide && _progress.Position < previous.End + GroupShape.LongestRebuiltRun)
            {
                return null;
            }
        }

        GroupClaim? owner = Arbiter.OwnerOf(head, _window.HeadClaim);
        if (Arbiter.InterruptsStream(owner) || _window.HeadCoversOpeningAt(_boundary))
        {
            return new Verdict(Intruder: _window.TakeHead());
        }

        if (!MustDecide && !IsOwnerSettled(head, owner))
        {
            return null;
        }

        return owner is null ? PlaceAlone() : TryPlaceGroup(owner);
    }

    public void Release()
    {
        while (!IsEmpty)
        {
            _window.TakeHead().Release();
        }
    }

    private bool LiesInRoomOf(PlacedGroup group) =>
        _window.Head.Middle < group.End && RelationOf(_window.HeadClaim) != Relation.GoesOn;

    /// <summary>How a claim stands to the last group, if it has that group's label.</summary>
    private Relation? RelationOf(GroupClaim? claim) =>
        Previous is { } previous && claim?.Label == previous.Label ? previous.RelationOf(claim) : null;

    /// <summary>Whether no later frame is likely to show that the head has landed on something else.</summary>
    private bool IsOwnerSettled(Frame head, GroupClaim? owner)
    {
        // The input after the end marker may belong to someone else, so there is no looking ahead.
        if (settings.StopAtEndMarker)
        {
            return true;
        }

        if (Arbiter.IsContested(head, owner))
        {
            return false;
        }

        bool goesOn = owner is null ? _isInFramedStream : Arbiter.IsLinked(owner) || RelationOf(owner) == Relation.GoesOn;
        return goesOn || head.Extent.Start < confirmedEnd || IsNewStreamSettled(head, owner);
    }

    /// <summary>What looks like the start of a stream may have been written over the start of a group.</summary>
    private bool IsNewStreamSettled(Frame head, GroupClaim? owner)
    {
        long lookedAhead = _progress.Position - head.Extent.Start;
        bool repeatsFewRows = owner is { Found.IsEnough: false } && RelationOf(owner) == Relation.GoesBack;
        if (Previous is { LeavesStreamOpen: true } || repeatsFewRows)
        {
            return lookedAhead >= GroupShape.LongestRebuiltRun;
        }

        // A live link cannot wait to find out.
        bool isPaused = _progress.State == InputState.Paused;
        bool startsInPlace = (owner?.Start ?? head.Extent.Start) <= _boundary;
        if (owner is null && !settings.ExpectsArchives)
        {
            return startsInPlace || isPaused || lookedAhead >= settings.LongestOpening;
        }

        bool followsBrokenFrame = !startsInPlace && (head.Before.OpensWithHeader || head.Before.Start > _boundary);
        bool isFollowedByStrayBytes = _progress.EndsInStrayBytes && _progress.Position != owner?.End;
        bool isCleanPause = isPaused && !followsBrokenFrame && !isFollowedByStrayBytes;
        return isCleanPause || lookedAhead >= GroupShape.LongestRebuiltRun;
    }

    private Verdict PlaceAlone()
    {
        Frame frame = _window.TakeHead();
        NoteAlone(frame);
        return new Verdict(frame);
    }

    private void NoteAlone(Frame frame)
    {
        PlacedEnd = frame.Extent.End;
        if (frame.Kind == FrameKind.Verified)
        {
            Previous = null;
            _isInFramedStream = !frame.Fields.IsLast;
        }

        _boundary = Previous?.End ?? frame.NextDue;
    }

    private Verdict? TryPlaceGroup(GroupClaim owner)
    {
        if (!MustDecide && !owner.IsFull && !Arrival.IsWorthTracing(owner))
        {
            return null;
        }

        GroupOutline outline = GroupOutline.Trace(owner, _window, Arbiter);
        PlacedGroup? continued = IsContinuation(outline) ? Previous : null;
        PlacedGroup group = continued?.ContinuedBy(outline.Group) ?? outline.Group;
        bool hasArrived = Arrival.HasArrived(group, outline, isContinuation: continued is not null);
        if (!hasArrived && !MustDecide)
        {
            return null;
        }

        var placement = new GroupPlacement(group)
        {
            IsContinuation = continued is not null,
            IsOver = hasArrived && Arrival.ExpectsNoMoreRows(group),
            Relation = RelationOf(outline.Claims[0]),
            IsTied = Arbiter.IsTied(outline.Claims[0]),
            Found = outline.Found,
        };
        int frames = RowCollector.Collect(placement, outline, _window, continued, free: (PlacedEnd, _progress.Position));
        _window.Remove(frames);
        Previous = group;
        PlacedEnd = Math.Min(group.FramesEnd, _window.Count > 0 ? _window.Head.Extent.Start : _progress.Position);
        _boundary = group.End;
        _isInFramedStream = false;
        return new Verdict(Group: placement);
    }

    /// <summary>Whether the outline is more of the last group, and not an occurrence of its own.</summary>
    private bool IsContinuation(GroupOutline outline)
    {
        if (Previous is not { } previous)
        {
            return false;
        }

        // A second pass over the rows counts if it could be a stream of its own, or can give what the first could not.
        bool secondPassCounts = previous.Spanned.IsEnough
            && outline.Group.Spanned.IsEnough
            && (previous.Label.IsWholeStream || !previous.Verified.IsEnough);
        return RelationOf(outline.Claims[0]) switch
        {
            Relation.GoesOn => true,
            Relation.GoesBack => !secondPassCounts,
            _ => false,
        };
    }
}
