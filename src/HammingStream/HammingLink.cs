using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using HammingStream.Link;
using HammingStream.Link.Protocol;

namespace HammingStream;

/// <summary>
/// A two-way connection over a noisy line, such as a serial port. It corrects what it can and sends the rest again, so
/// each message arrives once, whole and in order, or else the connection fails with a <see cref="HammingLinkException"/>.
/// </summary>
/// <remarks>
/// Any calls may overlap, from any threads. Sends keep the order in which they were called, and so do receives.
/// A call that is canceled has sent or taken nothing. The line must not reorder bytes, and nothing is authenticated.
/// </remarks>
public sealed class HammingLink : IDisposable, IAsyncDisposable
{
    /// <summary>How many milliseconds disposal waits while the peer confirms nothing.</summary>
    internal const int ClosingPatience = 5000;

    // On a shared wire, a farewell waits for the peer's turn to end.
    private const int FarewellMilliseconds = 1500;

    // The callback may be slow, or may be the very caller that is disposing the link.
    private const int LastStrayBytesMilliseconds = 1000;

    private const string OverloadsDiffer = "The overloads differ in their first parameter, so no call is ambiguous.";

    private readonly LinkDriver _driver;
    private readonly LineKeeper _keeper;
#if NET
    private readonly LinkMeter _meter;
#endif
    private volatile Session _session;
    private int _isDisposed;

    private HammingLink(LineSource source, HammingLinkOptions options)
    {
        _driver = new LinkDriver(options);
        _driver.LineStateChanged += state => LineStateChanged?.Invoke(this, state);
        lock (_driver.State)
        {
            _session = new Session(_driver.State, _driver.TakeConnection());
        }

        _driver.State.Changed += () => _session.NoteChange();
#if NET
        _meter = new LinkMeter(_driver.State, GetStatistics);
#endif
        _keeper = new LineKeeper(_driver, source);
    }

    /// <summary>
    /// Is raised when the peer has not answered for about three seconds, and when it answers again. With a
    /// <see cref="HammingLinkOptions.Timeout"/> under ten seconds, that is three tenths of it instead. A slow line
    /// adds the time of a few packets.
    /// </summary>
    /// <remarks>Handlers run on the thread pool, one at a time. Their exceptions do not reach the link.</remarks>
    public event EventHandler<HammingLineState>? LineStateChanged;

    /// <summary>
    /// The longest message that the peer takes. It is 0 while <see cref="ReconnectAsync"/> has found no peer.
    /// </summary>
    public int MaxMessageSize => _session.Connection.PeerMaxMessageSize;

    /// <summary>
    /// A task that ends with the current connection, and so tells of a failure while no call is in progress. It
    /// succeeds if this end was disposed, or the peer completed and closed, with every message confirmed. Otherwise it
    /// faults with the <see cref="HammingLinkException"/>. Messages that had arrived can still be read.
    /// </summary>
    /// <remarks>After <see cref="ReconnectAsync"/> this is a new task.</remarks>
    public Task Closed => _session.Closed;

    internal bool IsDisposed => Volatile.Read(ref _isDisposed) != 0;

    private Session Session
    {
        get
        {
            ObjectDisposedException.ThrowIf(IsDisposed, this);
            return _session;
        }
    }

    /// <summary>Connects to the link at the other end of a line. Either end may start first.</summary>
    /// <param name="line">
    /// A stream that reads and writes, such as a serial port's <c>BaseStream</c> or a socket's.
    /// </param>
    /// <param name="options">This end's settings.</param>
    /// <param name="leaveOpen">Whether the line stays open when the link is disposed, or fails to connect.</param>
    /// <param name="cancellationToken">Gives up the attempt.</param>
    /// <exception cref="ArgumentException">The stream does not work in both directions.</exception>
    /// <exception cref="HammingLinkException">No connection was made. The error says what was heard.</exception>
    [SuppressMessage("ApiDesign", "RS0026", Justification = OverloadsDiffer)]
    public static Task<HammingLink> ConnectAsync(
        Stream line,
        HammingLinkOptions? options = null,
        bool leaveOpen = false,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(line);
        if (!line.CanRead || !line.CanWrite)
        {
            throw new ArgumentException("A link needs a stream that can both read and write.", nameof(line));
        }

        var source = new LineSource(_ => new ValueTask<Stream>(line), Reopens: false, leaveOpen);
        return new HammingLink(source, options ?? new HammingLinkOptions()).ConnectAsync(cancellationToken);
    }

    /// <summary>
    /// Connects over a line that is opened again whenever it ends or fails, as when an adapter is unplugged. The gap is
    /// an outage like any other: if it is shorter than <see cref="HammingLinkOptions.Timeout"/>, nothing is lost.
    /// A <see cref="System.Net.Sockets.NetworkStream"/> can die with no error, so <see cref="ReconnectAsync"/> also
    /// replaces one after a timeout.
    /// </summary>
    /// <param name="openLine">
    /// Opens the line, and may block. If it throws, it is called again after a wait that grows to a second. The link
    /// disposes each stream before it asks for the next, and cancels the token when it is itself disposed.
    /// </param>
    /// <param name="options">This end's settings.</param>
    /// <param name="cancellationToken">Gives up the attempt.</param>
    /// <exception cref="HammingLinkException">
    /// No connection was made. If the line would not open, the inner exception is the last that it threw.
    /// </exception>
    [SuppressMessage("ApiDesign", "RS0026", Justification = OverloadsDiffer)]
    public static Task<HammingLink> ConnectAsync(
        Func<CancellationToken, ValueTask<Stream>> openLine,
        HammingLinkOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(openLine);
        var source = new LineSource(openLine, Reopens: true, LeaveOpen: false);
        return new HammingLink(source, options ?? new HammingLinkOptions()).ConnectAsync(cancellationToken);
    }

    /// <summary>
    /// Queues a copy of a message, which may be empty. It waits only while
    /// <see cref="HammingLinkOptions.SendBufferSize"/> bytes are unconfirmed.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// The message is longer than <see cref="MaxMessageSize"/>. The link goes on.
    /// </exception>
    /// <exception cref="InvalidOperationException">The link has been completed.</exception>
    /// <exception cref="HammingLinkException">The connection has failed, and this message was not sent.</exception>
    public ValueTask SendAsync(ReadOnlyMemory<byte> message, CancellationToken cancellationToken = default) =>
        Session.Sending.SendAsync(message, Wait.Async(cancellationToken));

    /// <summary>Returns the next whole message, or null after the last of a peer that has completed.</summary>
    /// <exception cref="HammingLinkException">
    /// The connection has failed, and every message that arrived has been read.
    /// </exception>
    public ValueTask<byte[]?> ReceiveAsync(CancellationToken cancellationToken = default) =>
        Session.Receiving.ReceiveAsync(Wait.Async(cancellationToken));

    /// <summary>Returns each message of the current connection, up to the last of a peer that has completed.</summary>
    /// <inheritdoc cref="ReceiveAsync" path="/exception"/>
    public async IAsyncEnumerable<byte[]> ReceiveAllAsync([EnumeratorCancellation] CancellationToken cancellationToken = default)
    {
        ReceivingHalf receiving = Session.Receiving;
        while (await receiving.ReceiveAsync(Wait.Async(cancellationToken)).ConfigureAwait(false) is { } message)
        {
            yield return message;
        }
    }

    /// <summary>
    /// Waits until the peer's link has every message that was sent, whether or not its program has read them.
    /// </summary>
    /// <exception cref="HammingLinkException">The connection has failed.</exception>
    public Task FlushAsync(CancellationToken cancellationToken = default) =>
        Session.Sending.FlushAsync(completes: false, cancellationToken);

    /// <summary>Tells the peer that no message follows, and flushes. Receiving goes on. It can be repeated.</summary>
    /// <exception cref="HammingLinkException">The connection has failed.</exception>
    public Task CompleteAsync(CancellationToken cancellationToken = default) =>
        Session.Sending.FlushAsync(completes: true, cancellationToken);

    /// <summary>
    /// Makes a new connection on the same line, after a failure or after <see cref="ReceiveAsync"/> has returned null.
    /// In the second case it first ends the old one, as disposal would. At any other time it only waits for a connection
    /// that is being made. Nothing is sent again by itself.
    /// </summary>
    /// <remarks>
    /// Messages that arrived and were not read come first in the new connection, unless a stream was reading them.
    /// </remarks>
    /// <exception cref="HammingLinkException">
    /// No connection was made, or the old one left messages unconfirmed and no call has said so. It can be called again,
    /// unless the line has failed and the link cannot open it again.
    /// </exception>
    public async Task ReconnectAsync(CancellationToken cancellationToken = default)
    {
        Session old = Session;
        if (old.IsEndedByPeer)
        {
            HammingLinkException? loss =
                await old.Sending.CloseAsync(ClosingPatience, blocks: false, cancellationToken).ConfigureAwait(false);
            if (loss is not null)
            {
                throw loss;
            }
        }

        bool HasNoFarewellLeft() => old.Connection.Failure is null || old.Connection.IsFinished;
        var farewellWait = new Wait(blocks: false, FarewellMilliseconds, cancellationToken);
        await _driver.State.WaitUntilAsync(HasNoFarewellLeft, farewellWait).ConfigureAwait(false);

        lock (_driver.State)
        {
            if (_session.Connection.Failure is not null)
            {
                Session next = _session.FollowWith(_driver.TakeConnection);
#if NET
                _meter.AddEarlier(GetStatistics());
#endif
                _session = next;
                _session.NoteChange();
            }
        }

        await _session.WaitForPeerAsync(cancellationToken).ConfigureAwait(false);
    }

    /// <summary>
    /// Gives up the connection and whatever is unconfirmed. It does not wait, and never throws. The peer gets
    /// <see cref="HammingLinkError.PeerClosed"/> in place of an end marker, and disposal throws nothing.
    /// </summary>
    public void Abort() => _session.Sending.Abort(Failure.Aborted);

    /// <summary>Returns this connection as a stream of bytes. Disposing the stream disposes the link.</summary>
    /// <remarks>
    /// A write is sent at once, so <see cref="Stream.Flush"/> does nothing. A read returns 0 after the peer has completed.
    /// After <see cref="ReconnectAsync"/> the stream still belongs to the old connection, so ask for a new one.
    /// </remarks>
    public Stream AsStream() => AsStream(leaveOpen: false);

    /// <summary>Returns this connection as a stream of bytes.</summary>
    /// <param name="leaveOpen">Whether disposing the stream leaves the link as it is.</param>
    /// <inheritdoc cref="AsStream()" path="/remarks"/>
    public Stream AsStream(bool leaveOpen)
    {
        Session session = Session;
        session.HasStream = true;
        return new LinkStream(this, session, leaveOpen);
    }

    /// <summary>Returns the figures of the current connection. It works after a failure, and after disposal.</summary>
    public HammingLinkStatistics GetStatistics()
    {
        lock (_driver.State)
        {
            return _session.Connection.GetStatistics();
        }
    }

    /// <summary>
    /// Completes, waits for the peer to confirm, and closes the line unless it is to be left open. It gives up when the
    /// peer has taken nothing for five seconds and a few round trips.
    /// </summary>
    /// <exception cref="HammingLinkException">
    /// Messages were left unconfirmed, and no send or flush has thrown to say so.
    /// </exception>
    public void Dispose() => Wait.Outcome(CloseAsync(ClosingPatience, blocks: true));

    /// <inheritdoc cref="Dispose"/>
    public ValueTask DisposeAsync() => CloseAsync(ClosingPatience, blocks: false);

    internal async ValueTask CloseAsync(int patience, bool blocks)
    {
        if (Interlocked.Exchange(ref _isDisposed, 1) != 0)
        {
            return;
        }

        HammingLinkException? loss =
            await _session.Sending.CloseAsync(patience, blocks, CancellationToken.None).ConfigureAwait(false);
        var farewellWait = Wait.AtMost(FarewellMilliseconds, blocks);
        await _driver.State.WaitUntilAsync(_driver.TrySayFarewell, farewellWait).ConfigureAwait(false);
        _keeper.Dispose();
        await Wait.AtMost(Timeout.Infinite, blocks).ForAsync(_keeper.Stopped).ConfigureAwait(false);
        await Wait.AtMost(LastStrayBytesMilliseconds, blocks).ForAsync(_driver.EndStrayBytes()).ConfigureAwait(false);
#if NET
        _meter.Dispose();
#endif
        if (loss is not null)
        {
            throw loss;
        }
    }

    private async Task<HammingLink> ConnectAsync(CancellationToken cancellationToken)
    {
        try
        {
            await _session.WaitForPeerAsync(cancellationToken).ConfigureAwait(false);
            return this;
        }
        catch
        {
            Abort();
            await DisposeAsync().ConfigureAwait(false);
            throw;
        }
    }
}
