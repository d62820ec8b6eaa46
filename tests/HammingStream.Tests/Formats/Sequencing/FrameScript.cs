using HammingStream.Formats;
using HammingStream.Formats.Framing;
using HammingStream.Formats.Framing.Reading;
using HammingStream.Formats.Sequencing;
using HammingStream.Formats.Sequencing.Groups;

namespace HammingStream.Tests;

/// <summary>Gives a sequencer frames that have no content, and writes down what it makes of them.</summary>
/// <remarks>
/// <code>
/// input    A3      row 3 of group A        f  a whole Framed stream      .  a frame's length of stray bytes
///          a3      the same, unverified    o  one that lost its opening  ,  half as many
///          A0..A3  rows 0 to 3             c  a corrupt Framed frame     h  a broken frame that has its header
///          |       the input pauses                                      k  the first half of a frame
///
/// output   A@400:01?2!  group A at data offset 400. Row 1 is placed by its position, and row 2 is misplaced.
///          +A:45        more rows of it     f@0  a Framed stream     x  an intruder     |  the pause
/// </code>
/// </remarks>
internal sealed class FrameScript
{
    private static readonly GroupShape Usual = new(DataRows: 4, ParityRows: 2, RowData: 100, DataLength: 400);
    private static readonly GroupShape MostlyParity = new(DataRows: 2, ParityRows: 4, RowData: 100, DataLength: 200);
    private static readonly GroupShape Larger = new(DataRows: 7, ParityRows: 2, RowData: 100, DataLength: 700);
    private static readonly int FrameLength = Usual.FrameLength;

    private static readonly Dictionary<char, GroupLabel> Labels = new()
    {
        // Whole streams.
        ['A'] = Label(isFirst: true, isLast: true, offset: 0, previous: 0, tag: 1),
        ['B'] = Label(isFirst: true, isLast: true, offset: 0, previous: 0, tag: 2),
        ['L'] = Label(isFirst: true, isLast: true, offset: 0, previous: 0, tag: 11) with { Shape = Larger },
        ['T'] = Label(isFirst: true, isLast: true, offset: 0, previous: 0, tag: 8) with { Shape = MostlyParity },
        ['U'] = Label(isFirst: true, isLast: true, offset: 0, previous: 0, tag: 9) with { Shape = MostlyParity },

        // P Q is a stream, and so is P M N Z. R is another version of Q.
        ['P'] = Label(isFirst: true, isLast: false, offset: 0, previous: 0, tag: 3),
        ['Q'] = Label(isFirst: false, isLast: true, offset: 400, previous: 3, tag: 4),
        ['R'] = Label(isFirst: false, isLast: true, offset: 400, previous: 99, tag: 5),
        ['M'] = Label(isFirst: false, isLast: false, offset: 400, previous: 3, tag: 6),
        ['N'] = Label(isFirst: false, isLast: false, offset: 800, previous: 6, tag: 7),
        ['Z'] = Label(isFirst: false, isLast: true, offset: 1200, previous: 7, tag: 10),
    };

    private readonly Sequencer _sequencer;
    private readonly List<string> _placed = [];

    // The input since the last frame.
    private Gap _gap;

    private FrameScript(Sequencer sequencer) => _sequencer = sequencer;

    public static string Place(string input, SequencerSettings settings = null)
    {
        using var sequencer =
            new Sequencer(settings ?? new SequencerSettings { ExpectsArchives = true }, new UnreadableInput());
        var script = new FrameScript(sequencer);
        Array.ForEach(input.Split(' '), script.Feed);
        script.Advance(InputState.Ended);
        if (sequencer.EndsInDoubt)
        {
            script._placed.Add($"{HammingDamageKind.Ambiguous}");
        }

        return string.Join(' ', script._placed);
    }

    private static GroupLabel Label(bool isFirst, bool isLast, long offset, ushort previous, ulong tag) =>
        new(new FrameFields(FrameFields.ArchiveVersion, isFirst, isLast, fill: 0, offset, previous), Usual, tag);

    private static string Describe(GroupPlacement group, long offset)
    {
        char letter = Labels.Single(each => each.Value == group.Group.Label).Key;
        string rows = string.Concat(group.Rows.Select(Describe));
        return group.IsContinuation ? $"+{letter}:{rows}" : $"{letter}@{offset}:{rows}";
    }

    private static string Describe(RowCopy row) =>
        $"{row.Row}{(row.Frame is null ? "?" : "")}{(row.IsMisplaced ? "!" : "")}";

    private void Feed(string word)
    {
        if (word == "|")
        {
            Advance(InputState.Paused);
            _placed.Add(word);
        }
        else if (word is "." or "," or "h" or "k")
        {
            _gap = _gap with
            {
                Length = _gap.Length + (word is "," or "k" ? FrameLength / 2 : FrameLength),
                Kind = GapKind.Stray,
                OpensWithHeader = _gap.Length == 0 ? word is "h" or "k" : _gap.OpensWithHeader,
            };
        }
        else if (word.Length == 1)
        {
            Add(FramedFrame(word[0]));
        }
        else
        {
            for (int row = word[1] - '0'; row <= word[^1] - '0'; row++)
            {
                Add(ArchiveFrame(word[0], row));
            }
        }
    }

    private void Add(Frame frame)
    {
        _gap = new Gap(frame.NextDue, Length: 0, GapKind.Harmless);
        _sequencer.Add(frame);
        TakeAll();
    }

    private Frame FramedFrame(char letter)
    {
        // What is left of a frame that has lost its opening is the second half.
        int wireLength = letter == 'o' ? 2 * FrameLength : FrameLength;
        return new Frame
        {
            Kind = letter == 'c' ? FrameKind.Corrupt : FrameKind.Verified,
            Extent = new FrameExtent(_gap.End, _gap.End + FrameLength, wireLength),
            NextDue = _gap.End + FrameLength,
            Before = _gap,
            OpensStreamIntact = letter != 'o',
            Crc = (ulong)_gap.End,
            Fields = new FrameFields(
                FrameFields.ShortVersion, isFirst: true, isLast: true, fill: 0, offset: 0, previous: 0),
            Size = 10,
        };
    }

    private Frame ArchiveFrame(char letter, int row)
    {
        GroupLabel label = Labels[char.ToUpperInvariant(letter)];
        return new Frame
        {
            Kind = char.IsUpper(letter) ? FrameKind.Verified : FrameKind.Labelled,
            Extent = FrameExtent.Whole(_gap.End, FrameLength),
            NextDue = _gap.End + FrameLength,
            Before = _gap,
            Fields = label.Fields,
            Label = label,
            Row = row,
        };
    }

    private void Advance(InputState state)
    {
        _sequencer.Advance(new InputProgress(_gap.End, state, _gap is { Kind: GapKind.Stray, OpensWithHeader: false }));
        TakeAll();
    }

    private void TakeAll()
    {
        while (_sequencer.TryTake(out Placement placement))
        {
            string word = placement.Kind switch
            {
                PlacementKind.Frame => $"f@{placement.Offset}",
                PlacementKind.Group => Describe(placement.Group, placement.Offset),
                PlacementKind.Intruder => "x",
                PlacementKind.Notice => $"{placement.Cause}",
                PlacementKind.Lost when _placed.Count == 0 && placement.Offset > 0 =>
                    $"{placement.Cause}<{placement.Offset}",
                _ => null,
            };
            _placed.AddRange(word is null ? [] : [word]);
        }
    }
}
