using HammingStream.Cli.Files;

namespace HammingStream.Benchmarks;

/// <summary>Supplies the same bytes for ever, so that one decoder can be measured in its steady state.</summary>
internal sealed class RepeatingStream(byte[] bytes) : OneWayStream(FileAccess.Read)
{
    private int _position;

    /// <summary>Claimed, as by a file, so that the decoder takes the input to be all there. Nothing seeks.</summary>
    public override bool CanSeek => true;

    public override long Position
    {
        get => _position;
        set => throw new NotSupportedException();
    }

    public override int Read(Span<byte> buffer)
    {
        int count = Math.Min(buffer.Length, bytes.Length - _position);
        bytes.AsSpan(_position, count).CopyTo(buffer);
        _position = (_position + count) % bytes.Length;
        return count;
    }

    public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) => new(Read(buffer.Span));
}
