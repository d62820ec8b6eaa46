using HammingStream.Formats.Framing;
using HammingStream.Formats.Framing.Reading;
using HammingStream.Indexing.Merging.Sources;

namespace HammingStream.Indexing.Merging.Units;

/// <summary>All that the index keeps of each frame of Framed data.</summary>
/// <param name="Seal">Its CRC.</param>
/// <param name="DataLength">The number of data bytes in it.</param>
/// <param name="WireLength">The input that it takes up.</param>
internal readonly record struct RunFrame(ulong Seal, int DataLength, int WireLength);

/// <summary>
/// Frames of Framed data that follow each other both in their stream and in one source. Only intact frames of one
/// version share a run, and a stream's first frame shares none.
/// </summary>
internal sealed class FrameRun
{
    // A run is read back in one piece.
    private const int MostWireLength = 512 * 1024;

    private readonly FrameCopy _first;
    private RunFrame[] _frames = new RunFrame[1];
    private int _count;
    private int _wireLength;

    public FrameRun(Frame frame, FrameCopy copy)
    {
        _first = copy;
        Fields = frame.Fields;
        Before = new Junction(frame.Fields.Offset, frame.Fields.Previous);
        Append(frame);
    }

    public ArraySegment<RunFrame> Frames => new(_frames, 0, _count);

    /// <summary>Those of its first frame.</summary>
    public FrameFields Fields { get; }

    public bool IsLast { get; private set; }

    public Junction Before { get; }

    public Junction After { get; private set; }

    /// <summary>Takes the frame if it is the next of this run.</summary>
    public bool TryAppend(Frame frame, in FrameCopy copy)
    {
        bool followsInStream = !IsLast
            && !Fields.IsFirst
            && !frame.Fields.IsFirst
            && frame.Fields.Version == Fields.Version
            && After == new Junction(frame.Fields.Offset, frame.Fields.Previous);
        bool followsInSource = copy.Source == _first.Source
            && frame.Extent.Start == _first.Place.Extent.Start + _wireLength;
        bool isAlike = copy.Quality == CopyQuality.Intact && _first.Quality == CopyQuality.Intact;
        bool fits = followsInStream
            && followsInSource
            && isAlike
            && _wireLength + frame.Extent.WireLength <= MostWireLength;
        if (fits)
        {
            Append(frame);
        }

        return fits;
    }

    /// <summary>Where some of its frames can be read, given their place in its encoded form.</summary>
    public FrameCopy CopyOf(int start, int wireLength)
    {
        var extent = FrameExtent.Whole(_first.Place.Extent.Start + start, wireLength);
        return _count == 1 ? _first : _first with { Place = new Splice(extent, Join: 0) };
    }

    private void Append(Frame frame)
    {
        if (_count == _frames.Length)
        {
            Array.Resize(ref _frames, 2 * _count);
        }

        _frames[_count++] = new RunFrame(frame.Crc, frame.DataLength, frame.Extent.WireLength);
        _wireLength += frame.Extent.WireLength;
        IsLast = frame.Fields.IsLast;
        After = new Junction(frame.Fields.Offset + frame.DataLength, Fields.Kept(frame.Crc));
    }
}
