namespace HammingStream.Cli.Files;

/// <summary>
/// Writes to a stream on another thread, so that the system's copying overlaps the coding. A failure is thrown by a later
/// write, or by <see cref="Flush"/>, which waits until everything is written.
/// </summary>
internal sealed class WriteBehindStream(Stream stream) : OneWayStream(FileAccess.Write)
{
    private const int BlockSize = 1 << 20;

    private byte[] _filling = GC.AllocateUninitializedArray<byte>(BlockSize);
    private byte[] _draining = GC.AllocateUninitializedArray<byte>(BlockSize);
    private int _count;
    private Task _drained = Task.CompletedTask;

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        while (!buffer.IsEmpty)
        {
            int count = Math.Min(buffer.Length, BlockSize - _count);
            buffer[..count].CopyTo(_filling.AsSpan(_count));
            buffer = buffer[count..];
            if ((_count += count) == BlockSize)
            {
                _drained.GetAwaiter().GetResult();
                (_filling, _draining, _count) = (_draining, _filling, 0);
                _drained = Task.Run(() => stream.Write(_draining));
            }
        }
    }

    public override void Flush()
    {
        _drained.GetAwaiter().GetResult();
        stream.Write(_filling, 0, _count);
        _count = 0;
    }
}
