using System.Runtime.CompilerServices;
using HammingStream.Formats;

namespace HammingStream.Streams.Reading;

/// <summary>Input from a <see cref="Stream"/>, through a pooled buffer.</summary>
/// <param name="stream">The inner stream.</param>
/// <param name="holes">Who is told of unreadable sectors. If null, a failed read is passed on.</param>
internal sealed class StreamSource(Stream stream, IToleratesHoles? holes) : ISource
{
    // Small reads share one inner read. An inner read is never empty either: a serial port would return from it at once.
    private const int SmallestRead = 4096;

    private readonly ByteQueue _buffer = new();
    private readonly bool _seekable = stream.CanSeek;
    private readonly SectorReader? _sectors = holes is not null && stream.CanSeek ? new(stream) : null;
    private bool _ended;

    public bool HasInput => !_buffer.IsEmpty;

    public void Fill(int sizeHint)
    {
        ArraySegment<byte> room = Room(sizeHint);
        Filled(_sectors?.Read(room) ?? new SectorRead(stream.Read(room.Array!, room.Offset, room.Count)));
    }

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder))]
    public async ValueTask FillAsync(int sizeHint, CancellationToken cancellationToken)
    {
        ArraySegment<byte> room = Room(sizeHint);
        Filled(_sectors is null
            ? new SectorRead(await stream.ReadAsync(room, cancellationToken).ConfigureAwait(false))
            : await _sectors.ReadAsync(room, sync: false, cancellationToken).ConfigureAwait(false));
    }

    public ReadOnlySpan<byte> Peek(out InputState state)
    {
        // Only a seekable stream is known to hold all its data already.
        state = _ended ? InputState.Ended : _seekable ? InputState.Continues : InputState.Paused;
        return _buffer.Span;
    }

    public void Consume(int count) => _buffer.Skip(count);

    public void Settle(bool finished)
    {
        if (finished && HasInput && _seekable)
        {
            MoveTo(stream.Position - _buffer.Length);
        }
    }

    /// <summary>Seeks the inner stream, and forgets what was read ahead.</summary>
    public void MoveTo(long position)
    {
        stream.Position = position;
        _buffer.Clear();
        _ended = false;
    }

    public void Interrupt()
    {
    }

    public ValueTask CloseAsync(bool sync)
    {
        _buffer.Release();
        return default;
    }

    private ArraySegment<byte> Room(int sizeHint)
    {
        int size = Math.Max(sizeHint, SmallestRead);
        return _buffer.Reserve(size)[..size];
    }

    private void Filled(SectorRead read)
    {
        if (read.Error is not null)
        {
            holes!.NoteUnreadable(read.Count, read.Error);
        }

        _buffer.Commit(read.Count);
        _ended = read.Count == 0;
    }
}
