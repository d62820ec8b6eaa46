using HammingStream.Formats.Packed;

namespace HammingStream.Streams.Reading;

/// <summary>Random access to Packed data in a seekable stream, counted from where that stream stood at first.</summary>
internal sealed class PackedSeeker(Stream stream, StreamSource source, PackedDecoder decoder, ReadPump pump)
{
    private readonly long _origin = stream.Position;

    public long Length => PackedLength.Decoded(Math.Max(0, stream.Length - _origin));

    public long Position => decoder.Position - pump.UndeliveredBytes;

    /// <summary>The last position whose encoded offset fits a <see cref="long"/>.</summary>
    public long MaxPosition => PackedLength.Decoded(long.MaxValue - _origin);

    public void MoveTo(long position) => pump.Restart((Seeker: this, Position: position), static target => target.Seeker.Move(target.Position));

    private void Move(long position)
    {
        source.MoveTo(_origin + PackedLength.StartOf(position));
        decoder.Position = position;
    }
}
