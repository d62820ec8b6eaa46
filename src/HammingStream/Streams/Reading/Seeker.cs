using HammingStream.Formats;

namespace HammingStream.Streams.Reading;

/// <summary>Random access to the data in a seekable stream, counted from where that stream stood at first.</summary>
internal sealed class Seeker(Stream stream, StreamSource source, ISeekableDecoder decoder, ReadPump pump) : IRandomInput
{
    private readonly long _origin = stream.Position;
    private SectorReader? _sectors;

    // The end that the caller was last told of, and the length of the input then.
    private DataEnd _end;
    private long _inputLengthAtEnd;

    /// <summary>
    /// It cannot throw for data that is cut short, because <see cref="Stream.CopyTo(Stream)"/> asks for it before it
    /// copies the good bytes. So the cut is reported once the position has reached this length, which may be now.
    /// </summary>
    public long Length => pump.RunAlone(this, static seeker => seeker.MeasureLength());

    /// <summary>
    /// The offset from which a seek from the end counts. If the data is cut short, that is reported now.
    /// </summary>
    public long End => pump.RunAlone(this, static seeker => seeker.ReportEnd());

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
            return Task.Run(() => sectors.ReadAsync(room, Wait.Async(CancellationToken.None)).AsTask()).GetAwaiter().GetResult();
        }
    }

    private long MeasureLength()
    {
        _inputLengthAtEnd = stream.Length;
        _end = decoder.FindEnd(this);
        if (_end.Error is not null)
        {
            // Counting the first byte that is missing makes a read up to the length run into the error.
            return Math.Max(_end.Offset, (_end.Cut?.DecodedByteOffset ?? _end.Offset) + 1);
        }

        pump.DataRead = _end.Cut is null ? null : ReportCutIfReached;
        ReportCutIfReached();
        decoder.Events.TakeHandlerException()?.Throw();
        return _end.Offset;
    }

    private void ReportCutIfReached()
    {
        if (_end.Cut is { } cut && decoder.Position >= _end.Offset && stream.Length == _inputLengthAtEnd)
        {
            decoder.Events.ReportAhead(cut);
        }
    }

    private long ReportEnd()
    {
        DataEnd end = decoder.FindEnd(this);
        if (end.Cut is { } cut)
        {
            decoder.Events.ReportAhead(cut);
            decoder.Events.TakeHandlerException()?.Throw();
        }

        return end.Error is { } error ? throw error : end.Offset;
    }

    private long Move(long position)
    {
        decoder.MoveTo(position, this);
        pump.DropUndelivered();
        return position;
    }
}
