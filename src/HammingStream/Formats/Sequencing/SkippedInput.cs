using HammingStream.Formats.Framing;

namespace HammingStream.Formats.Sequencing;

/// <summary>All the input between two verified frames: stray bytes, and frames that did not verify.</summary>
/// <param name="Start">Its offset in the input.</param>
/// <param name="Length">The number of bytes that nothing accounts for.</param>
/// <param name="IsPadding">Whether those are padding.</param>
/// <param name="ReadError">Why part of it could not be read, if part could not.</param>
internal readonly record struct SkippedInput(long Start, long Length, bool IsPadding, IOException? ReadError)
{
    /// <summary>Where there is a delimiter of a stream that a neighbour's lost bytes hide, if there is one.</summary>
    public long? Remnant { get; init; }

    public bool IsEmpty => Length == 0;

    public LossSite Site => new(IsEmpty ? Remnant ?? Start : Start, ReadError);

    /// <summary>
    /// Whether a whole stream could have been overwritten here. That goes for any bytes but a short run of padding.
    /// </summary>
    public bool MayHideStream =>
        Remnant is not null || (!IsEmpty && !(IsPadding && Length < FrameLayout.MinWireLength));
}
