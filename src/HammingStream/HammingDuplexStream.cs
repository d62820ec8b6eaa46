using System.IO.Pipelines;
using System.Net.Sockets;
using HammingStream.Formats;
using HammingStream.Streams.Closing;
using HammingStream.Streams.Reading;
using HammingStream.Streams.Writing;

namespace HammingStream;

/// <summary>
/// Protects both directions of a socket, serial port or connection, in the Framed format or else the Unpacked one,
/// which has no end marker. Each write goes out at once, with no flush needed. One read and one write may run together.
/// </summary>
/// <remarks>
/// A read returns 0 once the peer has completed, and throws <see cref="InvalidDataException"/> if the connection ends
/// before that, unless <see cref="HammingOptions.RequireEndMarker"/> is off. With
/// <see cref="HammingOptions.Serial"/> it waits for the peer's next run instead. A write does not flush the inner stream;
/// <see cref="Stream.Flush"/> and <see cref="Complete"/> do. Disposal waits for the peer no longer than
/// <see cref="Stream.WriteTimeout"/>, or else five seconds, and throws only if data was left unsent. Before it closes a
/// socket, it waits up to five seconds more for the peer to finish, so that the close discards nothing.
/// </remarks>
public sealed class HammingDuplexStream : HammingTranscodingStream, IDuplexPipe
{
    private static readonly StreamPipeReaderOptions InputOptions = new(bufferSize: 16 * 1024, leaveOpen: true, useZeroByteReads: true);

    // Long enough to close a socket. Closing a buffered stream over a stalled one would never finish.
    private static readonly TimeSpan LongestStalledClose = TimeSpan.FromMilliseconds(250);

    private readonly DecoderEvents _events;
    private readonly bool _stopsAtEndMarker;
    private readonly bool _ownsPipesOverStream;
    private PipeReader? _input;
    private SendingPipe? _output;
    private bool _peerStalled;

    /// <summary>Wraps a stream that both reads and writes.</summary>
    /// <param name="stream">The connection.</param>
    /// <param name="options">The settings. The format is Framed unless they say Unpacked.</param>
    /// <param name="leaveOpen">Whether disposal leaves the connection open.</param>
    /// <exception cref="ArgumentException">The stream does not work in both directions, or the options are Archive ones or do not fit each other.</exception>
    public HammingDuplexStream(Stream stream, HammingOptions? options = null, bool leaveOpen = false)
    {
        _events = new DecoderEvents(this);
        (Transcoder encoder, Transcoder decoder) = HammingOptions.CreateConversation(options, _events);
        _stopsAtEndMarker = HammingOptions.EndsConversationAtMarker(options);
        Connect(stream, HammingStreamMode.Read, decoder, InputState.Paused, leaveOpen);
        Connect(stream, HammingStreamMode.Write, encoder, InputState.Paused, leaveOpen);
    }

    /// <summary>Wraps a pair of pipes, such as a Kestrel connection's transport.</summary>
    /// <param name="transport">The connection.</param>
    /// <param name="options">The settings. The format is Framed unless they say Unpacked.</param>
    /// <param name="leaveOpen">Whether disposal leaves the pipes uncompleted.</param>
    /// <exception cref="ArgumentException">The options are Archive ones, or do not fit each other.</exception>
    public HammingDuplexStream(IDuplexPipe transport, HammingOptions? options = null, bool leaveOpen = false)
    {
        ArgumentNullException.ThrowIfNull(transport);
        _events = new DecoderEvents(this);
        (Transcoder encoder, Transcoder decoder) = HammingOptions.CreateConversation(options, _events);
        Connect(transport.Input, decoder, leaveOpen);
        Connect(transport.Output, encoder, InputState.Paused, leaveOpen);
        _ownsPipesOverStream = !leaveOpen && LingeringClose.IsOverStream(transport.Input);
    }

    /// <inheritdoc cref="HammingDecodingStream.BitCorrected"/>
    public event EventHandler<HammingCorrection>? BitCorrected
    {
        add => _events.BitCorrected += value;
        remove => _events.BitCorrected -= value;
    }

    /// <inheritdoc cref="HammingDecodingStream.DamageDetected"/>
    public event EventHandler<HammingDamage>? DamageDetected
    {
        add => _events.DamageDetected += value;
        remove => _events.DamageDetected -= value;
    }

    /// <summary>The number of received bits corrected so far, with or without a subscriber.</summary>
    public long CorrectedBits => _events.CorrectedBits;

    /// <inheritdoc cref="HammingDecodingStream.DiscardedBytes"/>
    public long DiscardedBytes => _events.DiscardedBytes;

    /// <inheritdoc cref="HammingDecodingStream.RestoredBytes"/>
    public long RestoredBytes => _events.RestoredBytes;

    /// <summary>The received data as a pipe. Use either this or the stream's read methods.</summary>
    public PipeReader Input => _input ??= PipeReader.Create(this, InputOptions);

    /// <summary>
    /// The sending half as a pipe. Completing it ends that half, and every way of ending sends what it still holds.
    /// Completing it with an exception sends no end marker, and closes the transport's sending side unless that is to be
    /// left open. Use either this or the stream's write methods.
    /// </summary>
    public PipeWriter Output => _output ??= new SendingPipe(Writer, EndOutputAsync);

    /// <summary>
    /// Sends what <see cref="Output"/> still holds, ends the sending half and flushes. Reading goes on. It can be
    /// repeated, and disposal implies it.
    /// </summary>
    /// <remarks>
    /// A Framed peer then reads 0. Unpacked has no end marker, so its peer notices nothing until the connection closes.
    /// </remarks>
    public void Complete() => Wait.Outcome(CompleteAsync(Writer, Wait.Blocking));

    /// <inheritdoc cref="Complete"/>
    public ValueTask CompleteAsync(CancellationToken cancellationToken = default)
    {
        Wait wait = Wait.Async(cancellationToken);
        return _output is null ? Writer.CompleteAsync(wait) : CompleteAsync(Writer, wait);
    }

    private protected override async ValueTask EndWritingAsync(WritePump writer, Wait wait)
    {
        var gracefulClose = new GracefulClose(writer, _output);
        try
        {
            await gracefulClose.RunAsync(WriteTimeoutOr(GracefulClose.DefaultLimit), wait).ConfigureAwait(false);
        }
        finally
        {
            _peerStalled |= gracefulClose.TimedOut;
        }
    }

    private protected override async ValueTask LingerAsync(ReadPump reader, WritePump writer, Wait wait)
    {
        if ((OwnedInner is null && !_ownsPipesOverStream) || !writer.IsCompleted || writer.Fault is not null)
        {
            return;
        }

        _events.Mute();
        var lingering = new LingeringClose(OwnedInner, reader, _stopsAtEndMarker);
        await lingering.RunAsync(writer.BytesTaken, WriteTimeoutOr(GracefulClose.DefaultLimit), wait).ConfigureAwait(false);
        _peerStalled |= lingering.TimedOut;
    }

    // The payload has been sent or its loss reported, so a connection that fails now costs nothing.
    private protected override async ValueTask CloseInnerAsync(Stream inner, Wait wait)
    {
        try
        {
            if (_peerStalled || _output is { HasStalled: true })
            {
                await wait.Within(LongestStalledClose).TryRunAsync(inner.DisposeAsync).ConfigureAwait(false);
            }
            else
            {
                await inner.DisposeAsync(wait).ConfigureAwait(false);
            }
        }
        catch (Exception exception) when (GracefulClose.IsConnectionFailure(exception))
        {
        }
    }

    private async ValueTask CompleteAsync(WritePump writer, Wait wait)
    {
        // Nothing has been sent yet, so this is no fault.
        wait.CancellationToken.ThrowIfCancellationRequested();
        await DrainOutputAsync(writer, wait).ConfigureAwait(false);
        await writer.CompleteAsync(wait).ConfigureAwait(false);
    }

    // The pipe sends with asynchronous writes, to which most streams do not apply their timeout.
    private ValueTask DrainOutputAsync(WritePump writer, Wait wait) =>
        _output is null || writer.IsFinished
            ? default
            : _output.DrainAsync(WriteTimeoutOr(Timeout.InfiniteTimeSpan), wait);

    private async ValueTask EndOutputAsync(Exception? failure, Wait wait)
    {
        if (IsDisposed)
        {
            return;
        }

        if (failure is null)
        {
            WritePump writer = Writer;
            writer.StopWaitingForReader();
            await DrainOutputAsync(writer, wait).ConfigureAwait(false);
            await EndWritingAsync(writer, wait).ConfigureAwait(false);
            return;
        }

        Writer.Abort(failure);
        if (OwnedInner is NetworkStream { Socket: { } socket })
        {
            LingeringClose.ShutDownSending(socket);
        }
        else if (OwnedInner is { } inner)
        {
            // Other streams cannot be half closed, and the peer must not be left waiting.
            await CloseInnerAsync(inner, wait).ConfigureAwait(false);
        }
    }

    private TimeSpan WriteTimeoutOr(TimeSpan fallback)
    {
        try
        {
            return CanTimeout && WriteTimeout is > 0 and int timeout ? TimeSpan.FromMilliseconds(timeout) : fallback;
        }
        catch (Exception exception) when (GracefulClose.IsConnectionFailure(exception))
        {
            return fallback;
        }
    }
}
