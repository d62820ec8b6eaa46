namespace HammingStream.Formats.Framing.Reading;

/// <summary>Turns the bytes of one extent into a <see cref="Frame"/>, mending them as far as one frame allows.</summary>
internal sealed class FrameVerifier
{
    private readonly FrameReader _reader = new();
    private readonly Stack<Frame> _spares = new();

    public FrameVerifier() => Auditor = new FrameAuditor(Memory, Unreadable);

    /// <summary>Where the frames' bodies are kept.</summary>
    public FrameMemory Memory { get; } = new();

    /// <summary>The input for which zeros stand in.</summary>
    public UnreadableInput Unreadable { get; } = new();

    public FrameAuditor Auditor { get; }

    /// <summary>Returns a frame that is verified, or labelled, or else corrupt. Its neighbours are left unknown.</summary>
    /// <param name="input">The bytes of the extent.</param>
    /// <param name="extent">Where they lie.</param>
    /// <param name="lastResort">The most costly method to try on a whole extent.</param>
    public Frame Read(ReadOnlySpan<byte> input, FrameExtent extent, ReadMethod lastResort)
    {
        Frame frame = _spares.Count > 0 ? _spares.Pop() : new Frame(_spares);
        frame.Extent = extent;
        frame.Content = Memory.Rent(FrameBody.BlockLength(FrameLayout.PlaneLengthOf(extent.WireLength)));
        frame.Join = 0;
        frame.Faults = default;

        FrameBody body = frame.Body;
        FrameReading reading = extent.IsWhole
            ? _reader.Read(input, body, lastResort, Auditor.RoomForColumns(extent.WireLength))
            : ReadSpliced(input, frame);
        Describe(frame, body, reading.IsVerified);
        if (reading.IsVerified && !Auditor.IsFlawless(input, extent, body, reading))
        {
            Audit(input, frame, reading);
        }

        return frame;
    }

    /// <summary>Returns the buffers that no frame is using.</summary>
    public void Trim()
    {
        Memory.Retire();
        Auditor.Trim();
    }

    private static void Describe(Frame frame, FrameBody body, bool isVerified)
    {
        frame.Fields = body.Fields;
        frame.Crc = body.Crc;
        frame.Size = DelimiterPair.Of(body).Trailer.Size;
        frame.Kind = isVerified ? FrameKind.Verified : FrameKind.Corrupt;
        frame.Label = null;
        frame.Row = 0;
        if (frame.Fields.IsArchive && (isVerified || GroupLabel.IsIn(body.Bytes)))
        {
            frame.Kind = isVerified ? FrameKind.Verified : FrameKind.Labelled;
            frame.Label = GroupLabel.Read(body.Bytes, out int row);
            frame.Row = row;
        }
    }

    private FrameReading ReadSpliced(ReadOnlySpan<byte> input, Frame frame)
    {
        Block wire = Memory.Rent(frame.Extent.WireLength);
        (FrameReading reading, int join) = SpliceSearch.Read(_reader, input, frame.Extent, wire.Span, frame.Body);
        wire.Release();
        frame.Join = join;
        return reading;
    }

    private void Audit(ReadOnlySpan<byte> input, Frame frame, FrameReading reading)
    {
        FrameExtent extent = frame.Extent;
        frame.Faults = Auditor.Examine(input, extent, frame.Body, reading);
        frame.Join = frame.Faults.Join;
        if (extent.ExtraBytes > 0 && frame.Join == 0)
        {
            // Extra bytes that all come before the header are no part of the frame.
            frame.Extent = extent with { Start = extent.Start + extent.ExtraBytes };
        }
    }
}
