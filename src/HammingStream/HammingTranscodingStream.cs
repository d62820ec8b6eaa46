using System.IO.Pipelines;
using System.Runtime.ExceptionServices;
using HammingStream.Formats;
using HammingStream.Streams.Reading;
using HammingStream.Streams.Writing;

namespace HammingStream;

/// <summary>
/// The <see cref="Stream"/> members that the Hamming streams share. Only this library derives from it.
/// </summary>
/// <remarks>
/// Each direction takes one call at a time, and an overlapping call throws <see cref="InvalidOperationException"/>.
/// After a canceled or timed-out read the stream carries on with all that the inner stream has given it. After a failed
/// write it is faulted, and later writes throw.
/// </remarks>
public abstract partial class HammingTranscodingStream : Stream
{
    private const int CopyBufferSize = 81920;

    private Stream? _inner;
    private bool _ownsInner;
    private ReadPump? _reader;
    private WritePump? _writer;
    private int _disposed;
    private volatile bool _aborted;

    private protected HammingTranscodingStream()
    {
    }

    // A pending read stops first, so that it cannot take the peer's answer to our end for damage. Reading is closed
    // after writing, because completing a pipe's reader can close a socket that the writer shares.
    private enum ClosingStep
    {
        StopReading,
        EndWriting,
        Linger,
        CloseWriter,
        HandBackWriter,
        CloseReader,
        HandBackReader,
        CloseInner,
    }

    /// <inheritdoc/>
    public override bool CanRead => _reader is not null && !IsDisposed;

    /// <inheritdoc/>
    public override bool CanWrite => _writer is not null && !IsDisposed;

    /// <inheritdoc/>
    public override bool CanSeek => false;

    /// <summary>Whether the inner stream can time out.</summary>
    public override bool CanTimeout => _inner is { CanTimeout: true };

    /// <summary>The inner stream's read timeout, which applies to each synchronous read. Bytes that belong to no frame do not restart it.</summary>
    public override int ReadTimeout
    {
        get => _reader?.Timeouts?.Whole ?? TimeoutOwner.ReadTimeout;
        set
        {
            if (_reader?.Timeouts is { } timeouts)
            {
                timeouts.Whole = value;
            }
            else
            {
                TimeoutOwner.ReadTimeout = value;
            }
        }
    }

    /// <summary>The inner stream's write timeout, which applies to each inner write.</summary>
    public override int WriteTimeout
    {
        get => TimeoutOwner.WriteTimeout;
        set => TimeoutOwner.WriteTimeout = value;
    }

    /// <inheritdoc/>
    public override long Length => throw CannotSeek();

    /// <inheritdoc/>
    public override long Position
    {
        get => throw CannotSeek();
        set => throw CannotSeek();
    }

    private protected bool IsDisposed => _disposed != 0;

    /// <summary>The inner stream, if there is one and it is ours to close.</summary>
    private protected Stream? OwnedInner => _ownsInner ? _inner : null;

    private protected WritePump Writer => !IsDisposed && _writer is { } writer ? writer : throw Unsupported("This stream reads; it cannot be written to or completed.");

    private ReadPump Reader => !IsDisposed && _reader is { } reader ? reader : throw Unsupported("This stream writes; it cannot be read from.");

    private Stream TimeoutOwner => _inner ?? throw new InvalidOperationException("A pipe has no timeouts. Use a cancellation token.");

    /// <summary>Reads what is ready, waiting only until one byte is. An empty buffer waits likewise, and is not the end.</summary>
    /// <exception cref="InvalidDataException">The input is malformed or truncated. The good bytes before it have been read.</exception>
    public override int Read(byte[] buffer, int offset, int count) => Read(Segment(buffer, offset, count));

    /// <inheritdoc/>
    public override int ReadByte()
    {
        Span<byte> one = stackalloc byte[1];
        return Read(one) == 0 ? -1 : one[0];
    }

    /// <inheritdoc cref="Read(byte[], int, int)"/>
    public override Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        ReadAsync(Segment(buffer, offset, count), cancellationToken).AsTask();

    /// <inheritdoc/>
    public override IAsyncResult BeginRead(byte[] buffer, int offset, int count, AsyncCallback? callback, object? state) =>
        TaskToAsyncResult.Begin(ReadAsync(buffer, offset, count), callback, state);

    /// <inheritdoc/>
    public override int EndRead(IAsyncResult asyncResult) => TaskToAsyncResult.End<int>(asyncResult);

    /// <summary>
    /// Copies the rest of this stream. Unlike the method that it hides, it does not ask for the length.
    /// </summary>
    public new void CopyTo(Stream destination) => CopyTo(destination, CopyBufferSize);

    /// <inheritdoc cref="CopyTo(Stream)"/>
    public new Task CopyToAsync(Stream destination) => CopyToAsync(destination, CopyBufferSize);

    /// <inheritdoc/>
    public override Task CopyToAsync(Stream destination, int bufferSize, CancellationToken cancellationToken)
    {
        CheckAppend(destination);
        return base.CopyToAsync(destination, bufferSize, cancellationToken);
    }

    /// <inheritdoc/>
    public override void Write(byte[] buffer, int offset, int count) => Write(Segment(buffer, offset, count));

    /// <inheritdoc/>
    public override void WriteByte(byte value) => Write(stackalloc byte[] { value });

    /// <inheritdoc/>
    public override Task WriteAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        WriteAsync(Segment(buffer, offset, count), cancellationToken).AsTask();

    /// <inheritdoc/>
    public override IAsyncResult BeginWrite(byte[] buffer, int offset, int count, AsyncCallback? callback, object? state) =>
        TaskToAsyncResult.Begin(WriteAsync(buffer, offset, count), callback, state);

    /// <inheritdoc/>
    public override void EndWrite(IAsyncResult asyncResult) => TaskToAsyncResult.End(asyncResult);

    /// <summary>Passes on what has been written, and flushes the inner stream. A stream that only reads does nothing.</summary>
    /// <remarks>
    /// A Framed encoder delivers everything. A Packed encoder delivers everything only to a seekable stream: to a socket
    /// or a pipe it cannot send the last 0–6 bits, so the peer may be left waiting for the last byte. Use Framed for
    /// request and response. An Archive encoder delivers nothing more: like a zip, an archive is finished by
    /// <see cref="HammingEncodingStream.Complete"/> or disposal. Use Framed for a log that must survive a crash.
    /// </remarks>
    public override void Flush() => Wait.Outcome(FlushAsync(Wait.Blocking));

    /// <inheritdoc cref="Flush"/>
    public override Task FlushAsync(CancellationToken cancellationToken) => FlushAsync(Wait.Async(cancellationToken)).AsTask();

    /// <inheritdoc/>
    public override long Seek(long offset, SeekOrigin origin) => throw CannotSeek();

    /// <summary>Not supported.</summary>
    public override void SetLength(long value) => throw Unsupported("The length of a Hamming stream cannot be set.");

    /// <summary>
    /// Ends the stream as failed, so that what was written cannot be taken for the whole. Call it when an exception is
    /// about to leave the code that writes. It does no I/O and never throws.
    /// </summary>
    /// <remarks>
    /// No end marker follows, a pipe is completed with an exception unless it is to be left open, and later reads and
    /// writes throw <see cref="IOException"/>. Disposal still closes the inner stream, and throws nothing.
    /// </remarks>
    public void Abort()
    {
        if (IsDisposed)
        {
            return;
        }

        _aborted = true;
        var reason = new IOException("The stream was aborted.");
        _reader?.Abort(reason);
        _writer?.Abort(reason);
    }

    /// <summary>Completes a stream that writes, then closes the inner stream or pipe unless it is to be left open.</summary>
    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            Wait.Outcome(CloseAsync(Wait.Blocking));
        }

        base.Dispose(disposing);
    }

    private protected void Connect(Stream stream, HammingStreamMode mode, Transcoder transcoder, InputState afterWrite, bool leaveOpen)
    {
        ArgumentNullException.ThrowIfNull(stream);
        switch (mode)
        {
            case HammingStreamMode.Read when stream.CanRead:
                _reader = CreateReader(stream, transcoder);
                break;
            case HammingStreamMode.Write when stream.CanWrite:
                AppendCheck.ThrowIfUnreadable(stream, transcoder, nameof(stream));
                _writer = new WritePump(new StreamSink(stream), transcoder, afterWrite);
                break;
            case HammingStreamMode.Read or HammingStreamMode.Write:
                throw new ArgumentException($"The stream is closed, or is not {(mode == HammingStreamMode.Read ? "readable" : "writable")}.", nameof(stream));
            default:
                throw new ArgumentOutOfRangeException(nameof(mode), mode, "The mode is Read or Write.");
        }

        (_inner, _ownsInner) = (stream, !leaveOpen);
    }

    private protected void Connect(PipeReader reader, Transcoder transcoder, bool leaveOpen)
    {
        ArgumentNullException.ThrowIfNull(reader);
        _reader = new ReadPump(new PipeSource(reader, leaveOpen), transcoder);
    }

    private protected void Connect(PipeWriter writer, Transcoder transcoder, InputState afterWrite, bool leaveOpen)
    {
        ArgumentNullException.ThrowIfNull(writer);
        _writer = new WritePump(new PipeSink(writer, leaveOpen), transcoder, afterWrite);
    }

    private protected virtual ReadPump CreateReader(Stream stream, Transcoder transcoder) =>
        new(new StreamSource(stream), transcoder);

    /// <summary>Disposal's chance to end the output in its own way. Otherwise closing the writing half completes it.</summary>
    private protected virtual ValueTask EndWritingAsync(WritePump writer, Wait wait) => default;

    /// <summary>Disposal's chance to use the reading half once more, after the output has been ended.</summary>
    private protected virtual ValueTask LingerAsync(ReadPump reader, WritePump writer, Wait wait) => default;

    private protected virtual ValueTask CloseInnerAsync(Stream inner, Wait wait) => inner.DisposeAsync(wait);

    private protected Exception CannotSeek() => Unsupported("Only a decoder that reads from a seekable stream can seek. For Framed data, give it HammingOptions.Archive.");

    private static ArraySegment<byte> Segment(byte[] buffer, int offset, int count)
    {
        ValidateBufferArguments(buffer, offset, count);
        return new ArraySegment<byte>(buffer, offset, count);
    }

    private void CheckAppend(Stream destination) =>
        AppendCheck.ThrowIfUnreadable(destination, Reader.Transcoder, nameof(destination));

    private Exception Unsupported(string message) => IsDisposed ? new ObjectDisposedException(GetType().FullName) : new NotSupportedException(message);

    private ValueTask FlushAsync(Wait wait)
    {
        ObjectDisposedException.ThrowIf(IsDisposed, this);
        CancellationToken token = wait.CancellationToken;
        return _writer?.FlushAsync(wait) ?? (token.IsCancellationRequested ? ValueTask.FromCanceled(token) : default);
    }

    private ValueTask CloseAsync(Wait wait)
    {
        if (Interlocked.Exchange(ref _disposed, 1) != 0)
        {
            return default;
        }

        if (_writer is not null || _inner is null || _aborted)
        {
            return CloseInStepsAsync(wait);
        }

        // Closing a reader of a stream only returns buffers, and a short stream would feel the steps.
        Wait.Outcome(_reader!.CloseAsync(wait));
        return OwnedInner is { } inner ? CloseInnerAsync(inner, wait) : default;
    }

    // Every part is closed whatever happens. Only the first failure is thrown, and none if a write has already thrown
    // one: in a using block, a later exception would replace it.
    private async ValueTask CloseInStepsAsync(Wait wait)
    {
        bool keepQuiet = _aborted || _writer?.Fault is not null;
        ExceptionDispatchInfo? first = null;
        for (ClosingStep step = ClosingStep.StopReading; step <= ClosingStep.CloseInner; step++)
        {
            try
            {
                await TakeAsync(step, wait).ConfigureAwait(false);
            }
            catch (Exception exception)
            {
                first ??= ExceptionDispatchInfo.Capture(exception);
            }
        }

        if (!keepQuiet)
        {
            first?.Throw();
        }
    }

    private ValueTask TakeAsync(ClosingStep step, Wait wait) => step switch
    {
        ClosingStep.StopReading => StopReading(),
        ClosingStep.EndWriting when _writer is { } writer => EndWritingAsync(writer, wait),
        ClosingStep.Linger when (_reader, _writer) is ({ } reader, { } writer) => LingerAsync(reader, writer, wait),
        ClosingStep.CloseWriter when _writer is { } writer => writer.CloseAsync(wait),
        ClosingStep.HandBackWriter when _writer is { } writer => writer.HandBackAsync(wait),
        ClosingStep.CloseReader when _reader is { } reader => reader.CloseAsync(wait),
        ClosingStep.HandBackReader when _reader is { } reader => reader.HandBackAsync(wait),
        ClosingStep.CloseInner when OwnedInner is { } inner => CloseInnerAsync(inner, wait),
        _ => default,
    };

    private ValueTask StopReading()
    {
        if (_reader is { IsBusy: true })
        {
            _reader.Stop();
        }

        return default;
    }
}
