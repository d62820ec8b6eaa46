using HammingStream.Formats.Framing;
using HammingStream.Formats.Framing.Reading;
using HammingStream.Formats.Sequencing.Groups;

namespace HammingStream.Formats.Sequencing;

/// <summary>
/// Decides where frames belong: frames go in as they are found, and <see cref="Placement"/> values come out in the order
/// of the data. It looks at no frame's content. Reading, seeking, repair and merging all go by it.
/// </summary>
internal sealed class Sequencer : IDisposable
{
    private readonly Queue<Placement> _output = new();
    private readonly SequencerSettings _settings;
    private readonly FramePlacer _placer;
    private readonly Timeline _timeline;
    private readonly AmbiguityRules _ambiguity;
    private LastPlaced _last;

    // One report serves for all the frames that are passed over between two that are placed.
    private bool _hasReportedIntruder;

    /// <param name="settings">The options.</param>
    /// <param name="unreadable">Says where the input could not be read.</param>
    /// <param name="start">Where to begin.</param>
    /// <param name="confirmedEnd">An offset in the input before which no frame is an intruder, if that is known.</param>
    public Sequencer(SequencerSettings settings, UnreadableInput unreadable, SeekPoint start = default, long confirmedEnd = 0)
    {
        _settings = settings;
        _placer = new FramePlacer(settings, start, confirmedEnd);
        _timeline = new Timeline(_output, unreadable, start, settings.DropRepeats);
        _ambiguity = new AmbiguityRules(_timeline, start);
    }

    private enum LastPlaced
    {
        Other,

        /// <summary>A frame that arrived as it was sent, or a group that is over.</summary>
        SettledUnit,

        /// <summary>A group that may get more rows.</summary>
        OpenGroup,
    }

    /// <summary>Whether the last thing placed was the end of a stream.</summary>
    public bool HasEnded => _timeline.Sequence.HasEnded;

    /// <summary>Whether the last stream may be only the first frames of the one before, repeated.</summary>
    public bool EndsInDoubt => _ambiguity.IsCopyCutShortAt(_placer.Progress.Position);

    /// <summary>Whether frames are waiting for a verdict.</summary>
    public bool HoldsFrames => !_placer.IsEmpty;

    /// <inheritdoc cref="FramePlacer.PlacedEnd"/>
    public long PlacedEnd => _placer.PlacedEnd;

    /// <summary>Unreadable ranges before this offset can be forgotten, unless a group still awaits rows.</summary>
    /// <remarks>A report can reach back into frames that are placed, so this leaves a margin of two of the longest.</remarks>
    public long EarliestReportable => PlacedEnd - (2L * FrameLayout.MaxWireLength);

    /// <summary>Whether the last thing placed was a group.</summary>
    public bool IsInArchive => _placer.Previous is not null;

    /// <inheritdoc cref="Timeline.ClaimedEnd"/>
    public long DataEnd => _timeline.ClaimedEnd;

    /// <summary>Whether another sequencer could go on from just after the last placement that was taken.</summary>
    public bool IsAtSeekPoint => _output.Count == 0
        && _last == LastPlaced.SettledUnit
        && _ambiguity.PartialCopy is null
        && !_hasReportedIntruder;

    private bool IsStreamOver => HasEnded && _last != LastPlaced.OpenGroup;

    /// <summary>That point, if <see cref="IsAtSeekPoint"/> is true.</summary>
    public SeekPoint GetSeekPoint() => new(PlacedEnd, _timeline.VerifiedEnd, _timeline.Sequence.Copy(), _placer.Previous);

    /// <inheritdoc cref="Timeline.Unaccounted"/>
    public long Unaccounted(Gap gap) => _timeline.Unaccounted(gap);

    /// <inheritdoc cref="Timeline.SkippedUpTo"/>
    public SkippedInput SkippedUpTo(Gap gap) => _timeline.SkippedUpTo(gap);

    /// <summary>Takes over the next frame in the input. All the placements so far must have been taken.</summary>
    public void Add(Frame frame)
    {
        Advance(new InputProgress(frame.Extent.End));
        if (frame.Kind == FrameKind.Unlabelled)
        {
            // It says nothing of where it belongs. Its group will find it by its position.
            frame.Release();
        }
        else if (!_placer.TryHold(frame))
        {
            _last = PlaceFrame(frame);
        }
    }

    /// <summary>Notes that there is no further frame up to a position.</summary>
    public void Advance(InputProgress progress) => _placer.Progress = progress;

    /// <summary>Returns false if there is nothing more to say without more input.</summary>
    public bool TryTake(out Placement placement)
    {
        if (_output.Count == 0 && (HoldsFrames || _placer.Progress.State != InputState.Continues))
        {
            Decide();
        }

        return _output.TryDequeue(out placement);
    }

    public void Dispose()
    {
        _placer.Release();
        _timeline.Corrupt.Release();
        while (_output.Count > 0)
        {
            _output.Dequeue().ReleaseFrames();
        }
    }

    private void Decide()
    {
        while (_output.Count == 0 && !(_settings.StopAtEndMarker && IsStreamOver) && _placer.Next() is { } verdict)
        {
            Place(verdict);
        }

        bool isIdle = _output.Count == 0 && !HoldsFrames;
        if (isIdle && _placer.Progress.State == InputState.Ended)
        {
            _timeline.Corrupt.GiveUpBefore(long.MaxValue);
        }
        else if (isIdle && _placer.Progress.State == InputState.Paused)
        {
            _timeline.Corrupt.Report();
        }
    }

    private void Place(Verdict verdict)
    {
        if (verdict.Intruder is { } intruder)
        {
            PassOver(intruder);
            return;
        }

        bool continuesGroup = verdict.Group is { IsContinuation: true };
        if (!continuesGroup)
        {
            if (_last == LastPlaced.OpenGroup)
            {
                _output.Enqueue(new Placement(PlacementKind.EndOfGroup));
            }

            // This goes by where the next group's first row would start. A blank before its first frame could be the
            // copy's end or that group's start, which is ambiguous.
            if (_ambiguity.IsCopyCutShortAt(verdict.Group?.Start ?? verdict.Frame!.Extent.Start))
            {
                _timeline.ReportDoubt(HammingDamageKind.Ambiguous, _ambiguity.PartialCopy!.Start);
            }

            _ambiguity.ForgetPartialCopy();
        }

        _last = verdict.Group is { } group ? PlaceGroup(group) : PlaceFrame(verdict.Frame!);
    }

    /// <summary>An intruder may be the data that was written last, so it is never dropped without a report.</summary>
    private void PassOver(Frame intruder)
    {
        // What looks like a corrupt Framed frame may be one of the archive's own.
        if (intruder.Kind != FrameKind.Corrupt && !_hasReportedIntruder)
        {
            _timeline.ReportDoubt(HammingDamageKind.Overwritten, intruder.Extent.Start);
            _hasReportedIntruder = true;
        }

        _output.Enqueue(new Placement(PlacementKind.Intruder, Frame: intruder));
    }

    private LastPlaced PlaceFrame(Frame frame)
    {
        if (frame.Kind == FrameKind.Corrupt)
        {
            _timeline.Hold(frame);
            if (_settings.ReportsCorruptFramesAtOnce)
            {
                _timeline.Corrupt.Report();
            }

            return LastPlaced.Other;
        }

        if (!frame.Fields.IsWellFormed)
        {
            HammingDamageKind cause = frame.Fields.IsNewer ? HammingDamageKind.NewerVersion : HammingDamageKind.InvalidGroup;
            _output.Enqueue(new Placement(PlacementKind.Unsupported, Frame: frame, Cause: cause));
            return LastPlaced.Other;
        }

        // A damaged frame may overlap the next, which could then not be found from its end.
        bool isClean = frame.Faults.IsClean && frame.Extent.IsWhole;
        bool isKept = _timeline.Place(frame, _ambiguity.Judge(frame));
        _ambiguity.Note(frame);
        _hasReportedIntruder = false;
        return isKept && isClean ? LastPlaced.SettledUnit : LastPlaced.Other;
    }

    private LastPlaced PlaceGroup(GroupPlacement group)
    {
        group.Intruders.ForEach(PassOver);
        bool isDropped = !_timeline.Place(group, doubt: _hasReportedIntruder ? null : _ambiguity.Judge(group));
        _hasReportedIntruder = false;
        _ambiguity.Note(group, isDropped);
        if (isDropped)
        {
            return LastPlaced.Other;
        }

        if (!group.IsOver)
        {
            return LastPlaced.OpenGroup;
        }

        _output.Enqueue(new Placement(PlacementKind.EndOfGroup));
        return LastPlaced.SettledUnit;
    }
}
