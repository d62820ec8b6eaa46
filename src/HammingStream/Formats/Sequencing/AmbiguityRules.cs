using HammingStream.Formats.Framing.Reading;
using HammingStream.Formats.Sequencing.Groups;

namespace HammingStream.Formats.Sequencing;

/// <summary>
/// Every rule by which frames that are delivered could be read another way. They move no frame, and only add a report.
/// Each is shown with an input that it serves, for groups of four data rows and two of parity, or for T, two and four.
/// </summary>
internal sealed class AmbiguityRules(Timeline timeline, SeekPoint start)
{
    private readonly StreamStarts _streamStarts = new();
    private PlacedGroup? _previous = start.Group;
    private long _previousStretchStart = Math.Max(0, start.Group?.Start ?? 0);

    /// <summary>The last group, if it equals the stream before it and lacks its last frames.</summary>
    public GroupPlacement? PartialCopy { get; private set; }

    /// <summary>What to report before a group, or before more rows of the last, if anything.</summary>
    public HammingDamageKind? Judge(GroupPlacement group)
    {
        bool isNew = !group.IsContinuation;
        if (group.IsOutOfOrder || (isNew && (IsSecondPass(group) || FitsInOneCopy(group) || RestartsCutStream(group))))
        {
            return HammingDamageKind.Ambiguous;
        }

        return isNew && StartsUnderPlacedStream(group.Group.ExpectedStart) ? HammingDamageKind.Overwritten : null;
    }

    /// <summary>What to report before a Framed frame, if anything.</summary>
    public HammingDamageKind? Judge(Frame frame)
    {
        bool lacksItsOpening = frame.Fields.IsFirst && frame.Extent.MissingBytes > 0 && !frame.OpensStreamIntact;
        bool isCovered = lacksItsOpening && StartsUnderPlacedStream(frame.Extent.End - frame.Extent.WireLength);
        return isCovered ? HammingDamageKind.Overwritten : null;
    }

    /// <summary>
    /// <c>A0..A5 A0..A3</c>, and then the end or another stream: a second copy that was cut, or a partial repeat?
    /// </summary>
    public bool IsCopyCutShortAt(long offset) => offset < PartialCopy?.Group.End;

    public void ForgetPartialCopy() => PartialCopy = null;

    public void Note(Frame alone)
    {
        if (alone.Fields.IsFirst)
        {
            _streamStarts.Add(alone.Extent.Start);
        }
    }

    public void Note(GroupPlacement group, bool isDropped)
    {
        bool isCopy = group.IsContinuation ? PartialCopy is not null : group.Relation == Relation.NextCopy;
        PartialCopy = isCopy && !isDropped && group.Group.LacksLastFrames ? group : null;
        _previous = group.Group;
        if (!group.IsContinuation)
        {
            _previousStretchStart = group.StretchStart;
            if (group.Group.Label.Fields.IsFirst)
            {
                _streamStarts.Add(group.Start);
            }
        }
    }

    /// <summary>
    /// <c>A0..A4 A0..A5</c>: one archive with most of its frames repeated, or two with a run missing? Only a copy with
    /// just the same rows is taken for a file that was appended twice.
    /// </summary>
    private bool IsSecondPass(GroupPlacement group) => group.Relation == Relation.GoesBack
        && (_previous!.FirstRow != group.Group.FirstRow || _previous.LastRow != group.Group.LastRow);

    /// <summary><c>T4 T5 T0 T5</c>: two equal archives in the room of one may be one, out of order.</summary>
    private bool FitsInOneCopy(GroupPlacement group) => group.Relation == Relation.NextCopy
        && group.Group.End - _previousStretchStart <= group.Group.Label.Shape.WireLength;

    /// <summary>A stream, then <c>A1..A5</c> in its room: that stream was written over the other's start.</summary>
    private bool StartsUnderPlacedStream(long start) => _streamStarts.MayInclude(start);

    /// <summary><c>P0..P5 Q0..Q4 P0..</c>: a stream of two groups is cut and begins again. One copy, or two?</summary>
    private bool RestartsCutStream(GroupPlacement group) =>
        group.Start < timeline.VerifiedWireEnd
        && timeline.Sequence.BeginsAgainWith(SequenceEntry.Of(group.Group.Label));
}
