using HammingStream.Formats.Framing.Reading;
using HammingStream.Formats.Sequencing.Groups;

namespace HammingStream.Formats.Sequencing;

/// <summary>What the placer has decided about the oldest frames that it holds. Just one of these is set.</summary>
/// <param name="Frame">A frame that stands alone.</param>
/// <param name="Intruder">A frame that has landed on an archive.</param>
/// <param name="Group">A group, or more of the last.</param>
internal readonly record struct Verdict(Frame? Frame = null, Frame? Intruder = null, GroupPlacement? Group = null);

/// <summary>
/// Sorts frames into groups, frames that stand alone, and intruders. One frame decides nothing, so it holds them:
/// <see cref="ClaimArbiter"/> says whose the oldest is, and <see cref="WaitRules"/> whether that could still change.
/// </summary>
internal sealed class FramePlacer(SequencerSettings settings, SeekPoint start, long confirmedEnd)
{
    private Frontier _frontier = new(start.Boundary, start.Group, start.IsInFramedStream);
    private FrameWindow? _window;
    private List<RowCopy>? _rows;

    /// <summary>The last thing placed, if that was a group.</summary>
    public PlacedGroup? Previous => _frontier.Group;

    /// <summary>Where the last frame that has been placed ends. The input before that is of no more use.</summary>
    public long PlacedEnd { get; private set; } = start.WireOffset;

    public bool IsEmpty => _window is null || _window.Count == 0;

    /// <summary>How far the input has got.</summary>
    public InputProgress Progress { get; set; }

    // Clean Framed data never needs it.
    private FrameWindow Window => _window ??= new FrameWindow();

    /// <summary>Holds a frame, or returns false if it is Framed data that simply goes on, and so stands alone at once.</summary>
    public bool TryHold(Frame frame)
    {
        bool opensInput = frame.Extent.Start == 0 && !settings.ExpectsArchives;
        if ((_frontier.IsInFramedStream || opensInput) && IsEmpty && !frame.Fields.IsArchive)
        {
            PlaceAlone(frame);
            return false;
        }

        Window.Add(frame);
        return true;
    }

    /// <summary>Returns null if nothing is held, or if the verdict on the oldest frame must wait for more input.</summary>
    public Verdict? Next()
    {
        if (IsEmpty || WaitRules.IsOneGroupArriving(Window, Progress))
        {
            return null;
        }

        var arbiter =
            new ClaimArbiter(Window, _frontier, Progress.State == InputState.Ended ? Progress.Position : null);
        var wait = new WaitRules(Window, arbiter, _frontier, Progress, settings);
        if (arbiter.HasHeadLandedOnLastGroup)
        {
            return new Verdict(Intruder: Window.TakeHead());
        }

        if (wait.AwaitsEndOfLastGroup)
        {
            return null;
        }

        GroupClaim? owner = arbiter.OwnerOf(Window.Head, Window.HeadClaim);
        if (arbiter.InterruptsStream(owner))
        {
            return new Verdict(Intruder: Window.TakeHead());
        }

        if (wait.AwaitsOtherOwner(owner, confirmedEnd))
        {
            return null;
        }

        return owner is null ? PlaceAlone(Window.TakeHead()) : TryPlaceGroup(owner, arbiter, wait);
    }

    public void Release()
    {
        while (!IsEmpty)
        {
            Window.TakeHead().Release();
        }
    }

    private Verdict PlaceAlone(Frame frame)
    {
        PlacedEnd = frame.Extent.End;
        _frontier = frame.Kind == FrameKind.Verified
            ? new Frontier(frame.NextDue, Group: null, IsInFramedStream: !frame.Fields.IsLast)
            : _frontier with { Boundary = Previous?.End ?? frame.NextDue };
        return new Verdict(frame);
    }

    private Verdict? TryPlaceGroup(GroupClaim owner, in ClaimArbiter arbiter, in WaitRules wait)
    {
        if (wait.AwaitsFrames(owner))
        {
            return null;
        }

        GroupOutline outline = GroupOutline.Trace(owner, Window, arbiter);
        Relation? relation = _frontier.RelationOf(owner);
        bool isContinuation = relation == Relation.GoesOn
            || (relation == Relation.GoesBack && !IsSecondOccurrence(outline.Group));
        PlacedGroup? continued = isContinuation ? Previous : null;
        PlacedGroup group = continued?.With(outline.Group) ?? outline.Group;
        if (wait.AwaitsRows(group, outline, isContinuation))
        {
            return null;
        }

        _rows ??= new List<RowCopy>(group.SpannedRows);
        _rows.Clear();
        var placement = new GroupPlacement(group, _rows)
        {
            IsContinuation = isContinuation,
            IsOver = wait.IsOver(group, outline, isContinuation),
            Relation = relation,
        };
        var collector = new RowCollector(placement, outline, Window, free: (PlacedEnd, Progress.Position));
        int frames = collector.Collect(continued);
        Window.Remove(frames);
        _frontier = new Frontier(group.End, group, IsInFramedStream: false);
        PlacedEnd = Math.Min(group.FramesEnd, IsEmpty ? Progress.Position : Window.Head.Extent.Start);
        return new Verdict(Group: placement);
    }

    /// <summary>
    /// A second pass over the last group's rows counts apart if it could be a stream of its own, or can give what the
    /// first could not.
    /// </summary>
    private bool IsSecondOccurrence(PlacedGroup second) => Previous is { Spanned.IsEnough: true } first
        && second.Spanned.IsEnough
        && (first.Label.IsWholeStream || !first.Verified.IsEnough);
}
