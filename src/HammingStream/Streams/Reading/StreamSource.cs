using System.Net.Sockets;
using System.Runtime.CompilerServices;
using HammingStream.Formats;

namespace HammingStream.Streams.Reading;

/// <summary>Input from a <see cref="Stream"/>, through a pooled buffer.</summary>
/// <param name="stream">The inner stream.</param>
/// <param name="holes">Who is told of unreadable sectors. If null, a failed read is passed on.</param>
/// <param name="reviser">Who is told what has become of a provisional byte in a file that has grown.</param>
internal sealed class StreamSource(Stream stream, IToleratesHoles? holes = null, IRevisesLastByte? reviser = null) : ISource
{
    private readonly bool _seekable = stream.CanSeek;
    private readonly SectorReader? _sectors = holes is not null && stream.CanSeek ? new(stream) : null;
    private ByteQueue _buffer = new();
    private bool _ended;

    public bool HasInput => !_buffer.IsEmpty;

    public bool IsBorrowedPipe => false;

    /// <summary>
    /// Null for a seekable stream, which holds all its data and so cannot keep a read waiting on noise.
    /// </summary>
    public ReadTimeouts? Timeouts { get; } = stream.CanSeek ? null : new(stream);

    // On Linux, a serial port can still write into the buffer of a read that was canceled or timed out, and any
    // unknown stream may be one or wrap one. Files and sockets are known not to, and are spared the garbage.
    private bool MayFinishFailedReads => !_seekable && stream is not NetworkStream;

    private bool HasGrownPastPadding => _seekable && HasInput && reviser is { MayLastByteChange: true };

    public void Fill(FillRequest request)
    {
        if (request.TimeSpent == TimeSpan.Zero || Timeouts is null)
        {
            Read(request);
            return;
        }

        Timeouts.Shorten(request.TimeSpent);
        try
        {
            Read(request);
        }
        finally
        {
            Timeouts.Restore();
        }
    }

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder))]
    public async ValueTask FillAsync(FillRequest request, CancellationToken cancellationToken)
    {
        if (WaitsUnbuffered(request))
        {
            // Mono's sockets refuse empty memory that has no array behind it.
            _ = await stream.ReadAsync(Array.Empty<byte>().AsMemory(), cancellationToken).ConfigureAwait(false);
        }

        ArraySegment<byte> room = Room(request.SizeHint);
        try
        {
            Filled(_sectors is null
                ? new SectorRead(await stream.ReadAsync(room, cancellationToken).ConfigureAwait(false))
                : await _sectors.ReadAsync(room, Wait.Async(cancellationToken)).ConfigureAwait(false));
        }
        catch (Exception) when (MayFinishFailedReads)
        {
            AbandonBuffer();
            throw;
        }

        if (HasGrownPastPadding)
        {
            await ReviseLastByteAsync(Wait.Async(cancellationToken)).ConfigureAwait(false);
        }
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
        if (!_seekable && !HasInput)
        {
            _buffer.Release();
        }
        else if (_seekable && finished && HasInput)
        {
            MoveTo(stream.Position - _buffer.Length);
        }
    }

    public void ForgetEnd() => _ended = false;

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

    public ValueTask CloseAsync(Exception? fault, Wait wait)
    {
        _buffer.Release();
        return default;
    }

    // Only a socket is known to finish an empty read when data comes. A serial port on Windows never finishes one.
    private bool WaitsUnbuffered(FillRequest request) => request.IsZeroByteRead && stream is NetworkStream;

    private void Read(FillRequest request)
    {
        if (WaitsUnbuffered(request))
        {
            _ = stream.Read([], 0, 0);
        }

        ArraySegment<byte> room = Room(request.SizeHint);
        try
        {
            Filled(_sectors?.Read(room) ?? new SectorRead(stream.Read(room.Array!, room.Offset, room.Count)));
        }
        catch (Exception) when (MayFinishFailedReads)
        {
            AbandonBuffer();
            throw;
        }

        if (HasGrownPastPadding)
        {
            Wait.Outcome(ReviseLastByteAsync(Wait.Blocking));
        }
    }

    /// <summary>Reads again the byte before those that have just come.</summary>
    private async ValueTask ReviseLastByteAsync(Wait wait)
    {
        long start = stream.Position - _buffer.Length;
        byte[] last = new byte[1];
        try
        {
            if (await UnbufferedReads.ReadAtAsync(stream, start - 1, new(last), wait).ConfigureAwait(false) > 0)
            {
                reviser!.ReviseLastByte(last[0]);
            }
        }
        catch (Exception)
        {
            // The new bytes cannot be decoded without it, so the next fill starts over.
            MoveTo(start);
            throw;
        }
    }

    /// <summary>Moves to a new buffer, and leaves the old one to the garbage collector and not to the pool.</summary>
    private void AbandonBuffer()
    {
        ByteQueue abandoned = _buffer;
        _buffer = new ByteQueue();
        if (!abandoned.IsEmpty)
        {
            _buffer.Append(abandoned.Span);
        }
    }

    private ArraySegment<byte> Room(int sizeHint)
    {
        int size = Math.Max(sizeHint, Transcoder.SmallestRead);
        return _buffer.Reserve(size).Slice(0, size);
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
