using System.Diagnostics;
using HammingStream.Link.Packets;
using HammingStream.Link.Protocol;

namespace HammingStream.Link;

/// <summary>Joins a clock and one line after another to one <see cref="Protocol.Connection"/> after another.</summary>
/// <remarks>
/// It has no thread. A <see cref="LinePump"/> brings and fetches the bytes, and the <see cref="LineKeeper"/> says
/// when there is a line. While there is none, the connection sees an outage.
/// </remarks>
internal sealed class LinkDriver
{
    // Opening a port resets many boards, and a byte that reaches the bootloader can keep it from starting the program.
    private const double BootSeconds = 1.5;

    // Windows wakes a thread only every 16 ms.
    private const double WindowsWriteAhead = 0.024;

    private readonly LinkSettings _settings;
    private readonly bool _acceptsMessages;
    private readonly StrayQueue? _strayBytes;

    // It stands still while a board may be booting, so that the wait counts towards no timeout.
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly Stopwatch _sinceOpening = new();
    private double _connectionStart;

    private bool _hasLine;
    private LineLoss? _loss;
    private double _lineIdleAt;
    private double _writerWakesAt;
    private bool _isWriting;
    private bool _isSilent;
    private bool _wasFinished;
    private Task _lastEvent = Task.CompletedTask;

    public LinkDriver(HammingLinkOptions options)
    {
        bool isWindows = Environment.OSVersion.Platform == PlatformID.Win32NT;
        _settings = new LinkSettings(options) { WriteAhead = isWindows ? WindowsWriteAhead : LinkSettings.UsualWriteAhead };
        _acceptsMessages = options.AcceptsMessages;
        _strayBytes = options.StrayBytesCallback is { } callback ? new StrayQueue(callback) : null;
        Connection = NewConnection();
        State = new StateLock(IsWriterNeededSooner);
    }

    /// <summary>Is raised on the thread pool, one change at a time and in order.</summary>
    public event Action<HammingLineState>? LineStateChanged;

    /// <summary>Is raised under the lock when a new connection follows one that timed out.</summary>
    public event Action<Failure>? RetryingAfterTimeout;

    public StateLock State { get; }

    /// <summary>The longest wait between tries to open the line, which must be short beside the timeout.</summary>
    public int LongestReopenMilliseconds => (int)Math.Clamp(1000 * _settings.Timeout / 20, 20, 1000);

    // The connection that is on the line.
    private Connection Connection { get; set; }

    // Whether the connection has ended, and its last packets have been written.
    private bool IsQuiet => Connection.IsFinished && !_isWriting;

    private bool IsPeerBooting => !_clock.IsRunning;

    private double Uptime => _clock.Elapsed.TotalSeconds;

    private double Now => Uptime - _connectionStart;

    /// <summary>Returns a connection that has not failed, unless the line has. The lock must be held.</summary>
    public Connection TakeConnection()
    {
        if (Connection.Failure is { } failure)
        {
            Connection = NewConnection();
            if (failure.Error == HammingLinkError.TimedOut)
            {
                RetryingAfterTimeout?.Invoke(failure);
            }
        }

        Connection.IsHeld = !_acceptsMessages;
        State.WakeAll();
        return Connection;
    }

    /// <summary>Closes the connection, and returns whether the peer has been told. The lock must be held.</summary>
    public bool TrySayFarewell()
    {
        Connection.Close(Failure.Closed);
        return IsQuiet || !_hasLine;
    }

    /// <summary>Returns a task that ends when the callback has had the last stray bytes.</summary>
    public Task EndStrayBytes()
    {
        _strayBytes?.Complete();
        return _strayBytes?.Delivered ?? Task.CompletedTask;
    }

    public void GainLine(bool mayHaveResetPeer)
    {
        lock (State)
        {
            _hasLine = true;
            _loss = null;
            _sinceOpening.Restart();
            if (mayHaveResetPeer)
            {
                _clock.Stop();
            }
        }
    }

    /// <summary>Notes that the line has failed, or could not be opened.</summary>
    public void LoseLine(Failure failure, bool isForGood)
    {
        lock (State)
        {
            _clock.Start();
            _hasLine = false;
            _isWriting = false;
            _loss = new LineLoss(failure, isForGood, Since: _loss?.Since ?? Uptime);
            if (isForGood || (Connection.HasConnected && Uptime - _loss.Since >= _settings.Timeout))
            {
                // A peer that has sent its end marker may well close the line next.
                bool isOrderly = failure == Failure.LineEnded && Connection.Inbox.HasEndMarker;
                Connection.Drop(isOrderly ? Failure.PeerClosed : failure);
            }

            Tick();
            State.WakeAll();
        }
    }

    /// <summary>Notices timeouts while the writer cannot, because a write blocks or there is no line.</summary>
    public void Tick()
    {
        lock (State)
        {
            if (_loss is not null && Connection.HasConnected)
            {
                // The packets are lost, as in any outage.
                _ = Connection.TransmitAll(new byte[PacketHeader.MaxPacketLength], Now);
            }
            else if (_loss is not null && Now >= _settings.ConnectTimeout)
            {
                Connection.Drop(_loss.Failure);
            }

            Connection.Advance(Now);
            ActOnChanges();
        }
    }

    /// <summary>Returns whether the bytes completed a packet.</summary>
    public bool Receive(ReadOnlySpan<byte> bytes, CancellationToken lineStopping)
    {
        lock (State)
        {
            if (lineStopping.IsCancellationRequested)
            {
                return false;
            }

            _clock.Start();
            long packetsBefore = Connection.PacketsReceived;
            Failure? failureBefore = Connection.Failure;
            Connection.Receive(bytes, Now);
            bool hasPacket = Connection.PacketsReceived != packetsBefore;
            if (hasPacket || Connection.Failure != failureBefore)
            {
                State.WakeAll();
            }
            else if (IsWriterNeededSooner())
            {
                State.WakeWriter();
            }

            ActOnChanges();
            return hasPacket;
        }
    }

    /// <summary>Returns the next packets when they are due, or null once the line is stopping.</summary>
    /// <param name="buffer">Gets the packets.</param>
    /// <param name="wantsPause">Whether to return with no packets if the line is about to fall idle.</param>
    /// <param name="lineStopping">Is canceled before <see cref="LoseLine"/>.</param>
    public Batch? WaitForPackets(Span<byte> buffer, bool wantsPause, CancellationToken lineStopping)
    {
        lock (State)
        {
            while (!lineStopping.IsCancellationRequested)
            {
                _isWriting = false;
                double bootLeft = BootSeconds - _sinceOpening.Elapsed.TotalSeconds;
                if (IsPeerBooting && bootLeft > 0)
                {
                    // The wait ends with the first byte that is heard.
                    _writerWakesAt = double.PositiveInfinity;
                    ActOnChanges();
                    State.SleepWriter(bootLeft);
                    continue;
                }

                _clock.Start();
                Batch batch = TakeBatch(buffer);
                _isWriting = batch.Length > 0 || (wantsPause && batch.IsBeforePause);
                ActOnChanges();
                if (_isWriting)
                {
                    return batch;
                }

                _writerWakesAt = Connection.Deadline;
                State.SleepWriter(_writerWakesAt - Now);
            }

            return null;
        }
    }

    // Waking a thread costs more than sending a message does, so the writer sleeps on unless its plans have changed.
    private bool IsWriterNeededSooner()
    {
        if (_isWriting)
        {
            return false;
        }

        Connection.Advance(Now);
        return Connection.Failure is not null || Connection.Deadline < _writerWakesAt;
    }

    private Batch TakeBatch(Span<byte> buffer)
    {
        int length = Connection.TransmitAll(buffer, Now);
        _lineIdleAt = Math.Max(_lineIdleAt, Uptime) + (length * (_settings.ByteTime ?? 0));
        double lineSeconds = Math.Max(_lineIdleAt - Uptime, 0);
        bool isBeforePause = Connection.Deadline > Now + lineSeconds;
        return new Batch(length, lineSeconds, isBeforePause, IsLast: Connection.IsFinished);
    }

    private Connection NewConnection()
    {
        // A GUID's first bytes are random on every runtime. RandomNumberGenerator needs OpenSSL, which a small Linux
        // system may lack.
        uint id = BitConverter.ToUInt32(Guid.NewGuid().ToByteArray(), 0);
        var connection = new Connection(_settings, id == 0 ? 1 : id) { StrayBytes = _strayBytes };
        if (_loss is { IsForGood: true })
        {
            connection.Drop(_loss.Failure);
        }

        _wasFinished = false;
        _connectionStart = Uptime;
        return connection;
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

    private sealed record LineLoss(Failure Failure, bool IsForGood, double Since);
}
