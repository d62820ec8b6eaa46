using HammingStream.Formats.Framing;
using HammingStream.Formats.Framing.Reading;
using HammingStream.Formats.Sequencing.Groups;

namespace HammingStream.Formats.Sequencing;

/// <summary>What is in doubt about a group's placement.</summary>
/// <param name="OfStretch">Whether its stretch could be read another way, so that no intruder in it is sure.</param>
/// <param name="BeforeData">Whether a stream may be lost or repeated before its data.</param>
/// <param name="AfterData">Whether one may be after its data.</param>
internal readonly record struct Doubts(bool OfStretch, bool BeforeData, bool AfterData);

/// <summary>
/// Every rule by which input is <see cref="HammingDamageKind.Ambiguous"/>. They move no frame, and only add a report.
/// Each is shown with an input that it serves, for groups of four data rows and two of parity, or for T, two and four.
/// </summary>
internal sealed class AmbiguityRules(Timeline timeline, SeekPoint start)
{
    private readonly StreamStarts _streamStarts = new();
    private PlacedGroup? _previous = start.Group;
    private long _previousStretchStart = Math.Max(0, start.Group?.Start ?? 0);

    /// <summary>The last group, if it equals the stream before it and lacks its last frames.</summary>
    public GroupPlacement? PartialCopy { get; private set; }

    public Doubts Judge(GroupPlacement group)
    {
        if (group.IsContinuation)
        {
            // Its first rows are placed already, so it is too late for a report before its data.
            bool hidesStream = RestartsOverOtherBytes(group);
            return new Doubts(OfStretch: hidesStream, BeforeData: false, AfterData: hidesStream || RepeatsHalf(group));
        }

        bool ofStretch = IsSecondPass(group) || FitsInOneCopy(group) || HasEqualRival(group)
            || StartsUnderPlacedStream(group) || RestartsOverOtherBytes(group);
        return new Doubts(ofStretch, BeforeData: ofStretch || RestartsCutStream(group), AfterData: RepeatsHalf(group));
    }

    /// <summary>
    /// <c>A0..A5 A0..A3</c>, and then the end or another stream: a second copy that was cut, or a partial repeat?
    /// </summary>
    public bool IsCopyCutShortAt(long offset) => offset < PartialCopy?.Group.End;

    public void ForgetPartialCopy() => PartialCopy = null;

    public void Note(Frame alone)
    {
        if (alone.Kind == FrameKind.Verified && alone.Fields.IsFirst)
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

    /// <summary><c>T0 T1 T2 U3 U4 U5</c>: two versions lie in one stretch, and each can give its data.</summary>
    private static bool HasEqualRival(GroupPlacement group) => group.IsTied;

    /// <summary>
    /// <c>A0 A1 A2 A0..A5</c>: half the rows come twice. Or are they two streams with a run missing at the join?
    /// </summary>
    private static bool RepeatsHalf(GroupPlacement group) =>
        group.Group is { Label.IsWholeStream: true, OverrunsItsRoom: true }
        && 2 * group.Rewinds.Sum(rewind => rewind.Rows) >= group.Group.Label.Shape.Rows;

    /// <summary>
    /// <c>A0 A1 . A0..A5</c>: a partial copy and then the whole, or frames that landed on another stream? The rest
    /// of that stream would be the bytes after them, or a broken frame before them.
    /// </summary>
    private static bool RestartsOverOtherBytes(GroupPlacement group)
    {
        foreach (Rewind rewind in group.Rewinds)
        {
            // A partial copy may end in one cut frame. Less than a delimiter of that cannot be recognised.
            long length = rewind.GroupStart - rewind.LastEnd;
            bool opensAsFrame = rewind.Before.Start == rewind.LastEnd && rewind.Before.OpensWithHeader;
            bool hasBytesAfter = length >= (opensAsFrame ? group.Group.Label.Shape.FrameLength : Delimiter.Length);
            bool hasFrameBefore =
                !group.IsContinuation && group.Before.OpensWithHeader && group.Before.Start < rewind.GroupStart;
            if (group.Group.Label.Fields.IsFirst && (hasBytesAfter || hasFrameBefore))
            {
                return true;
            }
        }

        return false;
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

    /// <summary>A stream, a pause, <c>A1..A5</c>: that stream may have landed on the group's start.</summary>
    private bool StartsUnderPlacedStream(GroupPlacement group) =>
        !group.Found.IsScrap && _streamStarts.MayInclude(group.Group.ExpectedStart);

    /// <summary><c>P0..P5 Q0..Q4 P0..</c>: a stream of two groups is cut and begins again. One copy, or two?</summary>
    private bool RestartsCutStream(GroupPlacement group) =>
        group.Start < timeline.VerifiedWireEnd
        && timeline.Sequence.BeginsAgainWith(SequenceEntry.Of(group.Group.Label));
}
