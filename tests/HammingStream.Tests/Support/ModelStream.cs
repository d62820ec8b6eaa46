using HammingStream.Formats.Framing;

namespace HammingStream.Tests;

/// <summary>One of the streams that an <see cref="ArchiveScenario"/> is made of.</summary>
internal sealed record ModelStream(byte[] Data, HammingOptions Options)
{
    public byte[] Wire { get; } = Tests.Wire.Encode(Data, Options);

    public GroupShape? Shape =>
        Options.Format == HammingFormat.Archive ? GroupShape.For(Data.Length, Options.ParityPercent) : null;

    /// <summary>The data of each row or frame. A decoder verifies each of these as a whole.</summary>
    public IEnumerable<byte[]> Units => Shape is { } shape ? Data.Chunk(Math.Max(1, shape.RowData)) : Frames();

    public override string ToString() => Shape is { } shape
        ? $"archive of {Data.Length} in {shape.DataRows}+{shape.ParityRows} × {shape.FrameLength}"
        : $"Framed {Data.Length} in {Wire.Length}";

    private IEnumerable<byte[]> Frames()
    {
        int size = Options.FrameSize;
        int start = 0;
        while (start < Data.Length)
        {
            // What is too little for a full frame and half of another is sent as two halves.
            int left = Data.Length - start;
            bool isHalved = left > size && left < size + ((size + 1) / 2);
            int length = isHalved ? (left + 1) / 2 : Math.Min(left, size);
            yield return Data[start..(start + length)];
            start += length;
        }
    }
}
