using HammingStream.Formats;

namespace HammingStream.Streams.Reading;

/// <summary>Random access to the data in a seekable stream, counted from where that stream stood at first.</summary>
internal sealed class Seeker(Stream stream, StreamSource source, ISeekableDecoder decoder, ReadPump pump) : IRandomInput
{
    private readonly long _origin = stream.Position;
    private SectorReader? _sectors;

    public long Length => pump.RunAlone(this, static seeker => seeker.Measure());

    public long Position => decoder.Position - pump.UndeliveredBytes;

    /// <summary>The last position whose encoded offset fits a <see cref="long"/>.</summary>
    public long MaxPosition => decoder.MaxPosition(long.MaxValue - _origin);

    long IRandomInput.Length => Math.Max(0, stream.Length - _origin);

    public void Seek(long position) =>
        pump.RunAlone((Seeker: this, Position: position), static call => call.Seeker.Move(call.Position));

    SectorRead IRandomInput.Read(long offset, ArraySegment<byte> room)
    {
        long position = stream.Position;
        try
        {
            stream.Position = _origin + offset;
            return ReadAndWait(room);
        }
        finally
        {
            stream.Position = position;
        }
    }

    void IRandomInput.MoveTo(long offset) => source.MoveTo(_origin + offset);

    // Stream.CopyToAsync asks for the length, and cannot be overridden, so this must work on an async-only stream too.
    private SectorRead ReadAndWait(ArraySegment<byte> room)
    {
        SectorReader sectors = _sectors ??= new SectorReader(stream);
        try
        {
            return sectors.Read(room);
        }
        catch (Exception exception) when (exception is InvalidOperationException or NotSupportedException)
        {
            // On the thread pool, the read does not need the synchronization context that this thread is blocking.
            return Task.Run(() => sectors.ReadAsync(room, sync: false, default).AsTask()).GetAwaiter().GetResult();
        }
    }

    private long Measure() => decoder.MeasureLength(this);

    private long Move(long position)
    {
        decoder.MoveTo(position, this);
        pump.DropUndelivered();
        return position;
    }
}
