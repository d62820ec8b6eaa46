using System.Diagnostics;
using HammingStream.Link.Protocol;

namespace HammingStream.Link;

/// <summary>Joins a line and a clock to one <see cref="Protocol.Connection"/> after another.</summary>
/// <remarks>
/// A task reads, and a thread writes. The thread keeps the pace however busy the thread pool is. A write can block for
/// ever, so a timer watches for the timeout too.
/// </remarks>
internal sealed class LinkDriver : IDisposable
{
    private const int BufferLength = 16 * 1024;
    private const int WatchMilliseconds = 250;

    // After a write fails, the peer's last packets may still be there to read.
    private const int LastReadMilliseconds = 250;

    // Long enough to close a socket or a port. Closing a buffered stream over a stalled one would never finish.
    private const int CloseMilliseconds = 1000;

    private readonly Line _line;
    private readonly LinkSettings _settings;
    private readonly CancellationTokenSource _stopping = new();
    private readonly Stopwatch _clock = new();
    private readonly Timer _watch;
    private readonly Task _reading;

    private Failure? _lineFailure;
    private bool _isWriting;
    private bool _isSilent;
    private bool _wasFinished;
    private Task _lastEvent = Task.CompletedTask;

    public LinkDriver(Stream line, HammingLinkOptions options)
    {
        // Windows wakes a thread only every 16 ms.
        bool hasCoarseTimers = Environment.OSVersion.Platform == PlatformID.Win32NT;
        _settings = new LinkSettings(options) { WriteAhead = hasCoarseTimers ? 0.024 : LinkSettings.UsualWriteAhead };
        _line = new Line(line);
        Connection = NewConnection();

        CancellationToken token = _stopping.Token;
        _reading = Task.Run(() => ReadAsync(token), CancellationToken.None);
        _watch = new Timer(_ => Watch(), null, WatchMilliseconds, WatchMilliseconds);
        new Thread(() => Write(token)) { IsBackground = true, Name = "HammingLink" }.Start();
    }

    /// <summary>Is raised on the thread pool, one change at a time and in order.</summary>
    public event Action<HammingLineState>? LineStateChanged;

    public StateLock State { get; } = new();

    // The connection that is on the line.
    private Connection Connection { get; set; }

    // Whether the connection has ended, and its last packets have been written.
    private bool IsQuiet => Connection.IsFinished && !_isWriting;

    private double Now => _clock.Elapsed.TotalSeconds;

    /// <summary>Returns a connection that has not failed, unless the line has. The lock must be held.</summary>
    public Connection TakeConnection()
    {
        if (Connection.Failure is not null)
        {
            Connection = NewConnection();
        }

        Connection.IsHeld = false;
        State.WakeAll();
        return Connection;
    }

    /// <summary>Closes the connection, and returns whether the peer has been told. The lock must be held.</summary>
    public bool TrySayFarewell()
    {
        Connection.Close(Failure.Closed);
        return IsQuiet;
    }

    /// <summary>Stops using the line, and closes it unless it is to be left open.</summary>
    public async ValueTask StopAsync(bool leaveOpen, bool blocks)
    {
        Dispose();
        if (leaveOpen)
        {
            // If the stream obeys the token, no read of ours is left to take bytes from the line's next user.
            await Wait.AtMost(LastReadMilliseconds, blocks).ForAsync(_reading).ConfigureAwait(false);
            return;
        }

        Task closing = Task.Factory.StartNew(
            _line.Close, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        await Wait.AtMost(CloseMilliseconds, blocks).ForAsync(closing).ConfigureAwait(false);
    }

    public void Dispose()
    {
        _watch.Dispose();
        FailLine(Failure.Closed);
        _stopping.Cancel();
    }

    private Connection NewConnection()
    {
        // A GUID's first bytes are random on every runtime. RandomNumberGenerator needs OpenSSL, which a small Linux
        // system may lack.
        uint id = BitConverter.ToUInt32(Guid.NewGuid().ToByteArray(), 0);
        var connection = new Connection(_settings, id == 0 ? 1 : id);
        if (_lineFailure is not null)
        {
            connection.Drop(_lineFailure);
        }

        _wasFinished = false;
        _clock.Restart();
        return connection;
    }

    private async Task ReadAsync(CancellationToken cancellationToken)
    {
        byte[] buffer = new byte[BufferLength];
        try
        {
            while (!cancellationToken.IsCancellationRequested)
            {
                int count = await _line.ReadAsync(buffer, cancellationToken).ConfigureAwait(false);
                if (count == 0)
                {
                    FailLine(Failure.LineEnded);
                    return;
                }

                Receive(buffer.AsSpan(0, count));
            }
        }
        catch (Exception exception)
        {
            FailLine(Failure.LineFailed(exception));
        }
    }

    private void Receive(ReadOnlySpan<byte> bytes)
    {
        lock (State)
        {
            long packetsBefore = Connection.PacketsReceived;
            Failure? failureBefore = Connection.Failure;
            Connection.Receive(bytes, Now);
            if (Connection.PacketsReceived != packetsBefore || Connection.Failure != failureBefore)
            {
                State.WakeAll();
            }

            ActOnChanges();
        }
    }

    private void Write(CancellationToken cancellationToken)
    {
        byte[] buffer = new byte[BufferLength];
        try
        {
            while (WaitForPackets(buffer, out bool isLast) is > 0 and int count)
            {
                _line.Write(buffer, count, isLast, cancellationToken);
            }
        }
        catch (Exception exception)
        {
            Task.WaitAny([_reading], LastReadMilliseconds, CancellationToken.None);
            FailLine(Failure.LineFailed(exception));
        }
    }

    /// <summary>Returns the length of the packets that are due, or 0 once the line has failed.</summary>
    private int WaitForPackets(Span<byte> buffer, out bool isLast)
    {
        lock (State)
        {
            _isWriting = false;
            while (true)
            {
                int count = Connection.TransmitAll(buffer, Now);
                _isWriting = count > 0;
                isLast = Connection.IsFinished;
                ActOnChanges();
                if (_isWriting || _lineFailure is not null)
                {
                    return count;
                }

                State.SleepWriter(Connection.Deadline - Now);
            }
        }
    }

    private void Watch()
    {
        lock (State)
        {
            Connection.Advance(Now);
            ActOnChanges();
        }
    }

    private void FailLine(Failure failure)
    {
        lock (State)
        {
            // A peer that has sent its end marker may well close the line next.
            bool isOrderly = failure == Failure.LineEnded && Connection.Inbox.HasEndMarker;
            Connection.Drop(isOrderly ? Failure.PeerClosed : failure);
            _lineFailure ??= failure;
            _isWriting = false;
            State.WakeAll();
        }
    }

    private void ActOnChanges()
    {
        if (Connection.HasConnected && Connection.IsSilent != _isSilent)
        {
            _isSilent = Connection.IsSilent;
            HammingLineState state = _isSilent ? HammingLineState.Silent : HammingLineState.Alive;
            _lastEvent = _lastEvent.ContinueWith(_ => LineStateChanged?.Invoke(state), TaskScheduler.Default);
        }

        if (Connection.Failure is null || _wasFinished)
        {
            return;
        }

        _wasFinished = IsQuiet;
        State.WakeAll();
        if (Connection.Failure == Failure.PeerRestarted)
        {
            AdmitRestartedPeer();
        }
    }

    // The peer is answered at once, but can send nothing until the program has learned of the restart.
    private void AdmitRestartedPeer()
    {
        Connection = NewConnection();
        Connection.IsHeld = true;
    }
}
