using System.Diagnostics;

namespace HammingStream.Tests;

/// <summary>The serial port of a board in simavr, for one run of a PC's program. See tests/c/avr/bridge.c.</summary>
internal sealed class BoardPort(Process bridge) : Stream
{
    private volatile bool _hasCrashed;

    public override bool CanRead => true;

    public override bool CanWrite => true;

    public override bool CanSeek => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    /// <summary>Nothing more gets out, so the board hears no close.</summary>
    public void Crash() => _hasCrashed = true;

    public override int Read(byte[] buffer, int offset, int count) =>
        bridge.StandardOutput.BaseStream.Read(buffer, offset, count);

    public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
        bridge.StandardOutput.BaseStream.ReadAsync(buffer, cancellationToken);

    public override void Write(byte[] buffer, int offset, int count)
    {
        if (!_hasCrashed)
        {
            bridge.StandardInput.BaseStream.Write(buffer, offset, count);
        }
    }

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();
}
