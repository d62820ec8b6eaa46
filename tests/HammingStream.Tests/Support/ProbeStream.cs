namespace HammingStream.Tests;

/// <summary>An inner stream that cannot seek, records how it is used, and misbehaves on request.</summary>
internal sealed class ProbeStream(byte[] input = null) : UnseekableStream
{
    private readonly MemoryStream _input = new(input ?? []);

    public int MostPerRead { get; init; } = int.MaxValue;

    /// <summary>If set, whether calls must be async; the other kind throws.</summary>
    public bool? OnlyAsync { get; init; }

    /// <summary>Runs at the start of each call, with the name of its synchronous form.</summary>
    public Action<string> Before { get; set; }

    public List<string> Calls { get; } = [];

    public List<byte[]> Writes { get; } = [];

    public CancellationToken LastToken { get; private set; }

    public long BytesRead => _input.Position;

    public override int Read(byte[] buffer, int offset, int count) => Take(buffer.AsSpan(offset, count), isAsync: false, default);

    public override Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        ReadAsync(buffer.AsMemory(offset, count), cancellationToken).AsTask();

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        await Task.Yield();
        return Take(buffer.Span, isAsync: true, cancellationToken);
    }

    public override void Write(byte[] buffer, int offset, int count)
    {
        Note(nameof(Write), isAsync: false, default);
        Writes.Add(buffer[offset..(offset + count)]);
    }

    public override Task WriteAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        WriteAsync(buffer.AsMemory(offset, count), cancellationToken).AsTask();

    public override async ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default)
    {
        await Task.Yield();
        Note(nameof(Write), isAsync: true, cancellationToken);
        Writes.Add(buffer.ToArray());
    }

    public override void Flush() => Note(nameof(Flush), isAsync: false, default);

    public override async Task FlushAsync(CancellationToken cancellationToken)
    {
        await Task.Yield();
        Note(nameof(Flush), isAsync: true, cancellationToken);
    }

    public override ValueTask DisposeAsync()
    {
        Note(nameof(Dispose), isAsync: true, default);
        return base.DisposeAsync();
    }

    protected override void Dispose(bool disposing)
    {
        if (!Calls.Contains(nameof(Dispose)))
        {
            Note(nameof(Dispose), isAsync: false, default);
        }

        base.Dispose(disposing);
    }

    private int Take(Span<byte> buffer, bool isAsync, CancellationToken token)
    {
        // An empty read returns at once, as from a serial port.
        Note(nameof(Read), isAsync, token);
        return _input.Read(buffer[..Math.Min(buffer.Length, MostPerRead)]);
    }

    private void Note(string call, bool isAsync, CancellationToken token)
    {
        Assert.Equal(OnlyAsync ?? isAsync, isAsync);
        Calls.Add(call);
        LastToken = token;
        Before?.Invoke(call);
    }
}
