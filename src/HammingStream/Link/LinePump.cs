using System.Diagnostics;
using HammingStream.Link.Lines;
using HammingStream.Link.Protocol;

namespace HammingStream.Link;

/// <summary>Moves bytes between one open line and the driver, on a thread for each direction.</summary>
internal sealed class LinePump
{
    private const int BufferLength = 16 * 1024;

    // After a write fails, the peer's last packets may still be there to read.
    private const int LastReadMilliseconds = 250;

    private readonly Line _line;
    private readonly LinkDriver _driver;
    private readonly CancellationToken _stopping;
    private readonly TaskCompletionSource<Failure> _failure = new();
    private readonly Task _reading;
    private readonly Task _writing;

    public LinePump(Line line, LinkDriver driver, CancellationToken stopping)
    {
        _line = line;
        _driver = driver;
        _stopping = stopping;
        _reading = OwnThread.Run(Read);
        _writing = OwnThread.Run(Write);
    }

    /// <summary>Ends, with the reason, when the line has ended or thrown.</summary>
    public Task<Failure> Failing => _failure.Task;

    /// <summary>Ends when neither thread is in a call of the stream any more.</summary>
    public Task Stopped => Task.WhenAll(_reading, _writing);

    public bool HasCarriedPackets { get; private set; }

    /// <summary>Gives up the line. The first reason is the one that counts.</summary>
    public void Fail(Failure failure) => _failure.TrySetResult(failure);

    private void Read()
    {
        byte[] buffer = new byte[BufferLength];
        try
        {
            while (!_stopping.IsCancellationRequested)
            {
                int? count = _line.Read(buffer, _stopping);
                if (count == 0)
                {
                    Fail(Failure.LineEnded);
                    return;
                }

                if (count is { } length)
                {
                    HasCarriedPackets |= _driver.Receive(buffer.AsSpan(0, length), _stopping);
                }
            }
        }
        catch (Exception exception)
        {
            Fail(Failure.LineFailed(exception));
        }
    }

    private void Write()
    {
        byte[] buffer = new byte[BufferLength];
        var policy = new FlushPolicy();
        bool owesFlush = false;
        try
        {
            while (_driver.WaitForPackets(buffer, wantsPause: owesFlush, _stopping) is { } batch)
            {
                owesFlush = _line.NeedsFlush && policy.CanPutOff && !batch.IsBeforePause;

                // Closing a port can discard what it has not yet sent.
                bool flushes = batch.IsLast || (_line.NeedsFlush && !owesFlush);
                long start = Stopwatch.GetTimestamp();
                _line.Write(new ArraySegment<byte>(buffer, 0, batch.Length), flushes, _stopping);
                if (flushes)
                {
                    policy.NoteFlush(Stopwatch.GetElapsedTime(start).TotalSeconds, batch.LineSeconds);
                }
            }
        }
        catch (Exception exception)
        {
            Task.WaitAny([_reading], LastReadMilliseconds, CancellationToken.None);
            Fail(Failure.LineFailed(exception));
        }
    }
}
