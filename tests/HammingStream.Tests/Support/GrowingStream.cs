namespace HammingStream.Tests;

/// <summary>A source that seems to end, by returning 0 once, at each of the given offsets.</summary>
internal sealed class GrowingStream(byte[] content, bool seekable, params int[] pauses) : MemoryStream(content, writable: false)
{
    private readonly Queue<int> _pauses = new(pauses);

    public override bool CanSeek => seekable;

    public bool HasMore => _pauses.Count > 0 || Position < Length;

    public override int Read(byte[] buffer, int offset, int count)
    {
        if (_pauses.TryPeek(out int pause) && pause == Position)
        {
            _pauses.Dequeue();
            return 0;
        }

        return base.Read(buffer, offset, _pauses.Count > 0 ? (int)Math.Min(count, pause - Position) : count);
    }
}
