namespace HammingStream.Formats.Framing;

/// <summary>What bytes that are in no frame look like.</summary>
internal enum GapKind
{
    /// <summary>There are none, or they are the end of the frame before, which inserted bytes pushed back.</summary>
    Harmless,

    /// <summary>One byte value repeated, or a line ending.</summary>
    Padding,

    Stray,
}

/// <summary>The input between one frame and the next, or the end.</summary>
internal readonly record struct Gap(long Start, long Length, GapKind Kind)
{
    /// <summary>At the end of the input: where the last run of one byte value starts.</summary>
    public long LastRunStart { get; init; } = long.MaxValue;

    /// <summary>Whether it starts with the header of a frame that was not found.</summary>
    public bool OpensWithHeader { get; init; }

    /// <summary>The wire length that an intact header at its start gives, or 0. It may be the next frame's.</summary>
    public int LengthByHeader { get; init; }

    /// <summary>The same for an intact trailer that ends where it ends. It may be the last frame's.</summary>
    public int LengthByTrailer { get; init; }

    public long End => Start + Length;
}
