using HammingStream.Formats.Framing.Reading;

namespace HammingStream.Formats.Decoding;

/// <summary>
/// A frame that was taken before its trailer had come, because the rest of a message may never come from a live source.
/// The scanner finds it a second time, and then only what was wrong with its end is left to report.
/// </summary>
internal struct EarlyFrame(Frame frame)
{
    private readonly ulong _crc = frame.Crc;
    private readonly int _flippedBits = frame.Faults.FlippedBits;
    private readonly int _restoredBytes = frame.Faults.RestoredBytes;

    // Null unless it was delivered. The faults of a frame that is dropped are not reported.
    private long? _dataOffset;

    /// <summary>Where in the input its trailer should end. It is 0 in the default value, which is no frame.</summary>
    public long End { get; } = frame.Extent.End;

    public readonly bool Is(Frame other) => other.Crc == _crc && other.Middle < End;

    public void NoteDelivery(Frame delivered, long dataOffset)
    {
        if (Is(delivered))
        {
            _dataOffset = dataOffset;
        }
    }

    /// <summary>Reports the faults that the frame has now, and did not have when it was taken.</summary>
    public readonly void ReportRest(Frame finished, DecoderEvents events)
    {
        if (_dataOffset is { } dataOffset)
        {
            FrameFaults all = finished.Faults;
            finished.Faults = all with
            {
                FlippedBits = Math.Max(0, all.FlippedBits - _flippedBits),
                RestoredBytes = Math.Max(0, all.RestoredBytes - _restoredBytes),
                Flips = all.Flips.TakeTrailer(),
            };
            FaultReport.ForFrame(finished, dataOffset).Send(events);
        }
    }
}
