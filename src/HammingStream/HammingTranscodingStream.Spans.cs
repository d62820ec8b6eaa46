namespace HammingStream;

// The members that Stream gained in .NET Standard 2.1. Where it lacks them, they are declared here.
#if NETSTANDARD2_0
public abstract partial class HammingTranscodingStream : IAsyncDisposable
{
    /// <inheritdoc cref="Read(byte[], int, int)"/>
    public virtual int Read(Span<byte> buffer) => Reader.Read(buffer);

    /// <inheritdoc cref="Read(byte[], int, int)"/>
    public virtual ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
        Reader.ReadAsync(buffer, cancellationToken);

    /// <inheritdoc cref="CopyTo(Stream)"/>
    public Task CopyToAsync(Stream destination, CancellationToken cancellationToken) =>
        CopyToAsync(destination, CopyBufferSize, cancellationToken);

    /// <inheritdoc cref="Stream.CopyTo(Stream, int)"/>
    public new virtual void CopyTo(Stream destination, int bufferSize)
    {
        CheckAppend(destination);
        base.CopyTo(destination, bufferSize);
    }

    /// <summary>Writes the bytes of a span.</summary>
    public virtual void Write(ReadOnlySpan<byte> buffer) => Writer.Write(buffer);

    /// <summary>Writes the bytes of a region of memory.</summary>
    public virtual ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default) =>
        Writer.WriteAsync(buffer, cancellationToken);

    /// <inheritdoc cref="Dispose(bool)"/>
    public virtual async ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        await CloseAsync(Wait.Async(CancellationToken.None)).ConfigureAwait(false);
    }
}
#else
public abstract partial class HammingTranscodingStream
{
    /// <inheritdoc cref="Read(byte[], int, int)"/>
    public override int Read(Span<byte> buffer) => Reader.Read(buffer);

    /// <inheritdoc cref="Read(byte[], int, int)"/>
    public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
        Reader.ReadAsync(buffer, cancellationToken);

    /// <inheritdoc cref="CopyTo(Stream)"/>
    public new Task CopyToAsync(Stream destination, CancellationToken cancellationToken) =>
        CopyToAsync(destination, CopyBufferSize, cancellationToken);

    /// <inheritdoc/>
    public override void CopyTo(Stream destination, int bufferSize)
    {
        CheckAppend(destination);
        base.CopyTo(destination, bufferSize);
    }

    /// <inheritdoc/>
    public override void Write(ReadOnlySpan<byte> buffer) => Writer.Write(buffer);

    /// <inheritdoc/>
    public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default) =>
        Writer.WriteAsync(buffer, cancellationToken);

    /// <inheritdoc cref="Dispose(bool)"/>
    public override async ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        await CloseAsync(Wait.Async(CancellationToken.None)).ConfigureAwait(false);
        await base.DisposeAsync().ConfigureAwait(false);
    }
}
#endif
