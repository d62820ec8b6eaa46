using HammingStream.Formats;
using HammingStream.Formats.Decoding;
using HammingStream.Formats.Framing;
using HammingStream.Formats.Sequencing;

namespace HammingStream.Indexing.Seeking;

/// <summary>
/// Finds the length of the data, and points in it. It leaps over each group of an archive that is in place, and gives the
/// rest to a <see cref="FrameIndexer"/>, so that damage and joins come out just as in a straight read.
/// </summary>
internal sealed class SeekIndexBuilder
{
    /// <summary>Decoding this much to no purpose costs about as much as starting again at a nearer point.</summary>
    public const int LeastPointSpacing = 96 * 1024;

    // A point holds about 2 KB of recent checksums, so a long input has its points further apart.
    private const int MostPointsRead = 8192;

    private readonly IRandomInput _input;
    private readonly DecoderSettings _decoding;
    private readonly SequencerSettings _settings;
    private readonly Prober _prober;
    private readonly long _pointSpacing;
    private readonly List<IndexEntry> _entries = [default];
    private Loss? _firstUnknownLoss;
    private DataEnd _end;

    // The last Framed frame, whether it verified or not.
    private SequenceEntry _lastFrame;

    // Leaps from before this offset in the input have been tried.
    private long _probedEnd;

    private SeekIndexBuilder(IRandomInput input, DecoderSettings settings)
    {
        _input = input;
        _decoding = settings;
        _settings = settings.Sequencing with { ReportsCorruptFramesAtOnce = false };
        _prober = new Prober(input);
        _pointSpacing = Math.Max(LeastPointSpacing, input.Length / MostPointsRead);
    }

    private SeekPoint Last => _entries[^1].Point;

    public static SeekIndex Build(IRandomInput input, DecoderSettings settings)
    {
        var builder = new SeekIndexBuilder(input, settings);
        builder.TryLeap();
        while (builder.ReadUntilLeap())
        {
            // Each round goes on from where the last one landed.
        }

        return new SeekIndex(input.Length, builder._entries)
        {
            End = builder._end,
            FirstUnknownLoss = builder._firstUnknownLoss,
        };
    }

    private bool IsFinished(bool hasEnded) => _settings.StopAtEndMarker && hasEnded;

    /// <summary>Reads on from the last point. Returns true after a leap, and false at the end of the data.</summary>
    private bool ReadUntilLeap()
    {
        using var indexer = new FrameIndexer(_settings, Last);
        Sequencer sequencer = indexer.Sequencer;
        bool isConfirmed = true;
        while (TryTake(indexer, out Placement placement))
        {
            if (placement.Kind is PlacementKind.Intruder or PlacementKind.Repeat || placement.Group is { IsRegular: false })
            {
                isConfirmed = false;
            }

            NoteUnknownLoss(placement);
            placement.ReleaseFrames();
            if (sequencer.IsAtSeekPoint && sequencer.PlacedEnd - Last.WireOffset >= _pointSpacing)
            {
                _entries.Add(new IndexEntry(sequencer.GetSeekPoint(), isConfirmed));
                isConfirmed = true;

                // What has been read already is cheaper to go through than to leap over.
                if (indexer.Position - Last.WireOffset < Prober.ShortestLeap && TryLeap())
                {
                    return true;
                }
            }
        }

        _end = indexer.JudgeEnd(_decoding);
        return false;
    }

    private void NoteUnknownLoss(in Placement placement)
    {
        if (placement is { Kind: PlacementKind.Notice, Length: null })
        {
            _firstUnknownLoss ??= new Loss(placement.Cause, placement.Offset, Length: null, placement.Site);
        }
        else if (placement is { Kind: PlacementKind.Frame or PlacementKind.Guess, Frame: { } frame })
        {
            // A join of two versions can ruin the frame that it falls in. A straight read reports that frame as lost, but
            // a seek would pass it, so the CRCs of a corrupt frame are checked too.
            SequenceEntry entry = SequenceEntry.Of(frame);
            if (entry.BreaksChainFrom(_lastFrame))
            {
                var site = new LossSite(frame.Extent.Start);
                _firstUnknownLoss ??= new Loss(HammingDamageKind.Discontinuity, placement.Offset, Length: null, site);
            }

            _lastFrame = entry;
        }
    }

    private bool TryTake(FrameIndexer indexer, out Placement placement)
    {
        while (!indexer.TryTake(out placement))
        {
            if (indexer.HasEnded || IsFinished(indexer.Sequencer.HasEnded))
            {
                return false;
            }

            indexer.Commit(_input.Read(indexer.Position, indexer.GetRoom()));
        }

        return true;
    }

    private bool TryLeap()
    {
        if (Last.WireOffset < _probedEnd)
        {
            return false;
        }

        int known = _entries.Count;
        while (!IsFinished(Last.Sequence is { HasEnded: true }) && _prober.Leap(Last) is { } landing)
        {
            _entries.Add(new IndexEntry(landing, IsConfirmed: !Last.IsInStream));
        }

        _probedEnd = Last.WireOffset + Prober.ShortestLeap;
        DropUnconfirmedStreams(known);
        return _entries.Count > known;
    }

    /// <summary>
    /// A stream could have been written over the start of an archive, unless the input is regular well past its start.
    /// </summary>
    private void DropUnconfirmedStreams(int first)
    {
        long reached = Last.WireOffset;
        long leftOver = _input.Length - reached;
        for (int index = first; index < _entries.Count && !_settings.StopAtEndMarker; index++)
        {
            SeekPoint before = _entries[index - 1].Point;

            // Parity makes up for at most about half of a group, so what is left must be much shorter than the stream.
            long regular = reached - before.Boundary;
            if (!before.IsInStream && regular < GroupShape.LongestRebuiltRun && 3 * leftOver > regular)
            {
                _entries.RemoveRange(index, _entries.Count - index);
            }
        }
    }
}
