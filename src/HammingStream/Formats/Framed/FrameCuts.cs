using HammingStream.Formats.Framing;

namespace HammingStream.Formats.Framed;

/// <summary>
/// Where the encoder cuts data into frames. If less than half a frame would be left at a flush or the end, the last
/// two frames share their data: a tiny one would not survive a burst.
/// </summary>
internal readonly struct FrameCuts(int frameSize)
{
    /// <summary>How much data must follow a full frame.</summary>
    public int HalfFrame => (frameSize + 1) / 2;

    /// <summary>
    /// The data length of the first frame, if <paramref name="waiting"/> bytes come before a flush or the end.
    /// </summary>
    public int First(long waiting)
    {
        if (waiting <= frameSize)
        {
            return (int)waiting;
        }

        return waiting < frameSize + HalfFrame ? (int)(waiting + 1) / 2 : frameSize;
    }

    /// <summary>The length of the whole stream for data that is not flushed on the way.</summary>
    public long EncodedLength(long dataLength)
    {
        if (dataLength <= frameSize)
        {
            return FrameLayout.WireLength((int)dataLength);
        }

        long framesBeforeLastTwo = ((dataLength - 1) / frameSize) - 1;
        int inLastTwo = (int)(dataLength - (framesBeforeLastTwo * frameSize));
        int first = First(inLastTwo);
        bool hasOnlyTwo = framesBeforeLastTwo == 0;
        return (hasOnlyTwo ? 0 : LengthOf(framesBeforeLastTwo, frameSize, startsStream: true))
            + LengthOf(count: 1, first, startsStream: hasOnlyTwo)
            + LengthOf(count: 1, inLastTwo - first, startsStream: false);
    }

    private static long LengthOf(long count, int dataLength, bool startsStream) =>
        FrameLayout.RunLength(count, dataLength, FrameFields.LongVersion, startsStream);
}
