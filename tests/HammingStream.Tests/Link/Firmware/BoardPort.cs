using System.Diagnostics;

namespace HammingStream.Tests;

/// <summary>The serial port of a board in simavr, for one run of a PC's program. See tests/c/avr/bridge.c.</summary>
internal sealed class BoardPort(Process bridge) : UnseekableStream
{
    private volatile bool _hasCrashed;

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
}
