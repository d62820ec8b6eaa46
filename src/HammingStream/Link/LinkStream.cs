namespace HammingStream.Link;

/// <summary>One connection's messages as a stream of bytes.</summary>
internal sealed class LinkStream(HammingLink link, Session session, bool leaveOpen) : Stream
{
    private bool _isDisposed;

    public override bool CanRead => !_isDisposed;

    public override bool CanWrite => !_isDisposed;

    public override bool CanSeek => false;

    public override bool CanTimeout => true;

    public override int ReadTimeout
    {
        get;
        set => field = Checked(value);
    } = Timeout.Infinite;

    public override int WriteTimeout
    {
        get;
        set => field = Checked(value);
    } = Timeout.Infinite;

    public override long Length => throw CannotSeek();

    public override long Position
    {
        get => throw CannotSeek();
        set => throw CannotSeek();
    }

    private Session Session
    {
        get
        {
            ObjectDisposedException.ThrowIf(_isDisposed || link.IsDisposed, this);
            return session;
        }
    }

    private int ClosingPatience => WriteTimeout == Timeout.Infinite ? HammingLink.ClosingPatience : WriteTimeout;

    public override int Read(byte[] buffer, int offset, int count)
    {
        ValidateBufferArguments(buffer, offset, count);
        var wait = Wait.AtMost(ReadTimeout, blocks: true);
        return Wait.Outcome(Session.Receiving.ReadAsync(buffer.AsMemory(offset, count), wait));
    }

    public override Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken)
    {
        ValidateBufferArguments(buffer, offset, count);
        return Session.Receiving.ReadAsync(buffer.AsMemory(offset, count), Wait.Async(cancellationToken)).AsTask();
    }

    public override void Write(byte[] buffer, int offset, int count)
    {
        ValidateBufferArguments(buffer, offset, count);
        var wait = Wait.AtMost(WriteTimeout, blocks: true);
        Wait.Outcome(Session.Sending.WriteAsync(buffer.AsMemory(offset, count), wait));
    }

    public override Task WriteAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken)
    {
        ValidateBufferArguments(buffer, offset, count);
        return Session.Sending.WriteAsync(buffer.AsMemory(offset, count), Wait.Async(cancellationToken)).AsTask();
    }

    // The base class would make a write that is begun this way wait for a read that was. .NET Framework's
    // SslStream does both.
    public override IAsyncResult BeginRead(byte[] buffer, int offset, int count, AsyncCallback? callback, object? state) =>
        TaskToAsyncResult.Begin(ReadAsync(buffer, offset, count, CancellationToken.None), callback, state);

    public override int EndRead(IAsyncResult asyncResult) => TaskToAsyncResult.End<int>(asyncResult);

    public override IAsyncResult BeginWrite(byte[] buffer, int offset, int count, AsyncCallback? callback, object? state) =>
        TaskToAsyncResult.Begin(WriteAsync(buffer, offset, count, CancellationToken.None), callback, state);

    public override void EndWrite(IAsyncResult asyncResult) => TaskToAsyncResult.End(asyncResult);

    /// <summary>Does nothing, since whatever is written is sent as soon as the line is free.</summary>
    public override void Flush()
    {
    }

    public override Task FlushAsync(CancellationToken cancellationToken) =>
        cancellationToken.IsCancellationRequested ? Task.FromCanceled(cancellationToken) : Task.CompletedTask;

    public override long Seek(long offset, SeekOrigin origin) => throw CannotSeek();

    public override void SetLength(long value) => throw CannotSeek();

#if !NETSTANDARD2_0
    public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
        Session.Receiving.ReadAsync(buffer, Wait.Async(cancellationToken));

    public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default) =>
        Session.Sending.WriteAsync(buffer, Wait.Async(cancellationToken));

    public override async ValueTask DisposeAsync()
    {
        await CloseAsync(blocks: false).ConfigureAwait(false);
        await base.DisposeAsync().ConfigureAwait(false);
    }
#endif

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            Wait.Outcome(CloseAsync(blocks: true));
        }

        base.Dispose(disposing);
    }

    private static int Checked(int timeout) => timeout is > 0 or Timeout.Infinite
        ? timeout
        : throw new ArgumentOutOfRangeException(nameof(timeout), timeout, "A timeout must be positive, or infinite.");

    private static NotSupportedException CannotSeek() => new("A link's stream cannot seek.");

    private ValueTask CloseAsync(bool blocks)
    {
        _isDisposed = true;
        return leaveOpen ? default : link.CloseAsync(ClosingPatience, blocks);
    }
}
