using HammingStream.Formats.Framing;
using HammingStream.Formats.Framing.Finding;
using HammingStream.Formats.Sequencing;

namespace HammingStream.Formats.Decoding;

/// <summary>
/// What it means if the input ends where the scanner stands. Straight reads and seeks both go by this.
/// </summary>
internal readonly struct InputEnd(FrameScanner input, Sequencer sequencer, DecoderSettings settings)
{
    /// <summary>The input after the last verified frame or group.</summary>
    public SkippedInput Rest => sequencer.SkippedUpTo(input.Remainder);

    public bool IsClean =>
        sequencer.HasEnded
            ? Rest is { Remnant: null } and ({ IsEmpty: true } or { IsPadding: true })
            : !settings.RequireEndMarker && input.Pending == 0;

    /// <summary>What is wrong with an end that is not clean.</summary>
    public HammingDamageKind Cause
    {
        get
        {
            // Under Throw the read fails either way, so fewer bytes are enough to choose the more helpful error.
            int fewestForeignBytes = settings.Throws ? Delimiter.Length : FrameLayout.MinWireLength;
            if (settings.RequireEndMarker && !input.SawFraming && input.Position >= fewestForeignBytes)
            {
                return HammingDamageKind.NoFrames;
            }

            if (sequencer.HasEnded)
            {
                return sequencer.EndsInDoubt ? HammingDamageKind.Ambiguous : HammingDamageKind.TrailingBytes;
            }

            return input.Position == 0 ? HammingDamageKind.Empty : HammingDamageKind.Truncated;
        }
    }

    /// <summary>Where in the input that is.</summary>
    public LossSite Site => Cause is HammingDamageKind.Truncated or HammingDamageKind.Ambiguous
        ? new LossSite(input.Position, Rest.ReadError)
        : Rest.Site;

    /// <summary>
    /// Whether more data was to follow. Bytes after an end marker show that only if they begin a frame.
    /// </summary>
    private bool IsCut => !IsClean
        && (!sequencer.HasEnded || (input.Remainder.OpensWithHeader && !settings.Sequencing.StopAtEndMarker));

    /// <summary>
    /// Where no end marker is required, a connection that ends inside a frame is a failure of the transport.
    /// </summary>
    public Exception ToException(Loss loss) => settings.RequireEndMarker || loss.Site.ReadError is not null
        ? loss.ToException()
        : new IOException($"The connection ended in the middle of a frame, at byte {input.Position}.");

    /// <param name="rowsEnd">If the input ends inside a group, where the data of the rows that have come ends.</param>
    public DataEnd ToDataEnd(long? rowsEnd)
    {
        long end = sequencer.DataEnd;
        if (IsCut)
        {
            return CutBy(new Loss(Cause, end, Length: null, Site));
        }

        // Parity comes after the data rows, so nothing is left to rebuild those that are cut off.
        return rowsEnd is { } cut && cut < end
            ? CutBy(new Loss(HammingDamageKind.Truncated, cut, end - cut, new LossSite(input.Position)))
            : new DataEnd(end);
    }

    private DataEnd CutBy(Loss loss) => new(sequencer.DataEnd, loss.Damage, settings.Throws ? ToException(loss) : null);
}
