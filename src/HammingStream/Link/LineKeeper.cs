using System.Diagnostics;
using HammingStream.Link.Lines;
using HammingStream.Link.Protocol;

namespace HammingStream.Link;

/// <summary>A thread that opens the line, watches it, closes it, and opens it again if the source can.</summary>
/// <remarks>
/// Any call of a stream can block for ever, so each is made on another thread. This one only waits, and meanwhile
/// keeps the driver's time, so that a timeout is noticed whatever the stream does.
/// </remarks>
internal sealed class LineKeeper : IDisposable
{
    private const int TickMilliseconds = 250;
    private const int FirstReopenMilliseconds = 20;

    // Long enough for a port's calls to return, or to close it. There must be a limit, since closing a buffered
    // stream flushes it, and that never ends if the stream beneath has stalled.
    private const int CallMilliseconds = 1000;

    // Long enough for a stream to obey a token, if it does.
    private const int CancelMilliseconds = 250;

    private readonly LinkDriver _driver;
    private readonly LineSource _source;
    private readonly CancellationTokenSource _stopping = new();
    private readonly TaskCompletionSource<bool> _stopRequest = new();

    public LineKeeper(LinkDriver driver, LineSource source)
    {
        _driver = driver;
        _source = source;
        Stopped = OwnThread.Run(Run);
    }

    /// <summary>Ends within about two seconds of disposal, when the line has been closed or given back.</summary>
    public Task Stopped { get; }

    private Task StopRequested => _stopRequest.Task;

    public void Dispose() => _stopRequest.TrySetResult(true);

    private void Run()
    {
        int pause = FirstReopenMilliseconds;
        do
        {
            if (TryOpen() is { } line)
            {
                bool hasCarriedPackets = Use(line);
                pause = hasCarriedPackets ? FirstReopenMilliseconds : pause;
            }

            WaitFor(_source.Reopens ? pause : Timeout.Infinite, StopRequested);
            pause = Math.Min(2 * pause, _driver.LongestReopenMilliseconds);
        }
        while (!StopRequested.IsCompleted);

        _driver.LoseLine(Failure.Closed, isForGood: true);
        Quietly(_stopping.Cancel);
    }

    private Line? TryOpen()
    {
        Task<Line> opening = OwnThread.Run(Open);

        // Disposal does not wait for the program's openLine. It does wait for a given stream, in order to close it.
        WaitFor(Timeout.Infinite, _source.Reopens ? [opening, StopRequested] : [opening]);
        if (!opening.IsCompleted)
        {
            _ = opening.ContinueWith(late => Quietly(() => late.Result.Close()), TaskScheduler.Default);
            return null;
        }

        try
        {
            return opening.GetAwaiter().GetResult();
        }
        catch (Exception exception)
        {
            _driver.LoseLine(Failure.LineFailed(exception), isForGood: !_source.Reopens);
            return null;
        }
    }

    private Line Open()
    {
        Stream stream = _source.Open(_stopping.Token).AsTask().GetAwaiter().GetResult();
        try
        {
            return stream is { CanRead: true, CanWrite: true }
                ? Line.Of(stream)
                : throw new IOException("It is no open stream that can both read and write.");
        }
        catch when (!_source.LeaveOpen)
        {
            stream?.Dispose();
            throw;
        }
    }

    /// <summary>Runs a line until it fails or the link stops, and returns whether any packet came over it.</summary>
    private bool Use(Line line)
    {
        // It is never disposed, since a call that blocks may hold its token for good.
        var stopping = new CancellationTokenSource();
        _driver.GainLine(line.MayHaveResetPeer);
        var pump = new LinePump(line, _driver, stopping.Token);
        if (_source.Reopens && line.MayDieSilently)
        {
            _driver.RetryingAfterTimeout += pump.Fail;
        }

        WaitFor(Timeout.Infinite, pump.Failing, StopRequested);
        _driver.RetryingAfterTimeout -= pump.Fail;

        Quietly(stopping.Cancel);
        Failure reason = pump.Failing.IsCompleted ? pump.Failing.Result : Failure.Closed;
        _driver.LoseLine(reason, isForGood: !_source.Reopens);
        Release(line, pump);
        return pump.HasCarriedPackets;
    }

    /// <summary>Closes the line or gives it back. A stream that the program gave is kept until disposal.</summary>
    private void Release(Line line, LinePump pump)
    {
        // A read that is left running would take bytes from whoever next gets the stream, or its descriptor's number.
        if (line.HasShortReads || _source.LeaveOpen)
        {
            WaitFor(line.HasShortReads ? CallMilliseconds : CancelMilliseconds, pump.Stopped);
        }

        if (!_source.Reopens)
        {
            WaitFor(Timeout.Infinite, StopRequested);
        }

        Action release = _source.LeaveOpen ? line.Restore : line.Close;
        WaitFor(CallMilliseconds, OwnThread.Run(() => Quietly(release)));
    }

    /// <summary>Waits until one of the tasks has ended or the time has passed, and keeps the driver's time.</summary>
    private void WaitFor(int milliseconds, params Task[] anyOf)
    {
        var clock = Stopwatch.StartNew();
        long Left() => milliseconds == Timeout.Infinite ? long.MaxValue : Math.Max(milliseconds - clock.ElapsedMilliseconds, 0);
        while (Task.WaitAny(anyOf, (int)Math.Min(Left(), TickMilliseconds)) < 0 && Left() > 0)
        {
            _driver.Tick();
        }
    }

    // The link has finished with the line, so a failure costs nothing.
    private static void Quietly(Action action)
    {
        try
        {
            action();
        }
        catch (Exception exception) when (exception is not OutOfMemoryException)
        {
        }
    }
}
