using System.Buffers;

namespace HammingStream.Link;

/// <summary>Takes stray bytes under the link's lock, and gives them to the program's callback on a thread of its own.</summary>
internal sealed class StrayQueue : IBufferWriter<byte>
{
    // Over twenty minutes at 115,200 baud. Only a callback that has hung falls so far behind.
    private const int MostWaitingBytes = 16 << 20;

    // A writer that asks for no size fills what it is given, and each piece wakes the callback.
    private const int UsualPieceLength = 4096;

    private readonly Action<ReadOnlyMemory<byte>> _callback;
    private readonly object _lock = new();
    private List<byte> _waiting = [];
    private byte[] _incoming = new byte[UsualPieceLength];
    private bool _isCompleted;

    public StrayQueue(Action<ReadOnlyMemory<byte>> callback)
    {
        _callback = callback;
        Delivered = OwnThread.Run(Deliver);
    }

    /// <summary>Ends after <see cref="Complete"/>, when the callback has had everything.</summary>
    public Task Delivered { get; }

    public Span<byte> GetSpan(int sizeHint = 0) => GetMemory(sizeHint).Span;

    public Memory<byte> GetMemory(int sizeHint = 0) =>
        _incoming = _incoming.Length > sizeHint ? _incoming : new byte[sizeHint + 1];

    public void Advance(int count)
    {
        lock (_lock)
        {
            _waiting.AddRange(new ArraySegment<byte>(_incoming, 0, Math.Min(count, MostWaitingBytes - _waiting.Count)));
            Monitor.Pulse(_lock);
        }
    }

    public void Complete()
    {
        lock (_lock)
        {
            _isCompleted = true;
            Monitor.Pulse(_lock);
        }
    }

    private void Deliver()
    {
        while (TakeAll() is { Count: > 0 } bytes)
        {
            try
            {
                _callback(bytes.ToArray());
            }
            catch (Exception)
            {
                // The fault is the program's, and must cost neither the connection nor the bytes that follow.
            }
        }
    }

    private List<byte> TakeAll()
    {
        lock (_lock)
        {
            while (_waiting.Count == 0 && !_isCompleted)
            {
                Monitor.Wait(_lock);
            }

            List<byte> all = _waiting;
            _waiting = [];
            return all;
        }
    }
}
