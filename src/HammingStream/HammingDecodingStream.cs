using System.IO.Pipelines;
using HammingStream.Formats;
using HammingStream.Formats.Decoding;
using HammingStream.Streams.Reading;

namespace HammingStream;

/// <summary>Corrects and decodes Hamming(7,4) data, as it is read from or written to a stream or a pipe.</summary>
public sealed class HammingDecodingStream : HammingTranscodingStream
{
    private readonly DecoderEvents _events;
    private Seeker? _seeker;

    /// <summary>Lets you read the decoded form of what <paramref name="stream"/> supplies.</summary>
    /// <param name="stream">The inner stream.</param>
    /// <param name="options">The format and code that the data was encoded with; Packed if null.</param>
    /// <param name="leaveOpen">Whether disposal leaves the inner stream open.</param>
    /// <remarks>
    /// Packed, the default format, cannot notice two flips in a codeword, and over a socket its last byte may not arrive
    /// until the sender writes more or completes. For request and response, or to have damage reported, use
    /// <see cref="HammingOptions.Framed"/> at both ends.
    /// </remarks>
    /// <exception cref="ArgumentException">The stream does not work in that direction, or the options do not fit each other.</exception>
    public HammingDecodingStream(Stream stream, HammingOptions? options = null, bool leaveOpen = false)
        : this(stream, HammingStreamMode.Read, options, leaveOpen)
    {
    }

    /// <summary>Decodes what you write, straight into a pipe.</summary>
    /// <param name="writer">The pipe that receives the decoded data.</param>
    /// <param name="options">The format and code that the data was encoded with; Packed if null.</param>
    /// <param name="leaveOpen">Whether disposal leaves the pipe uncompleted.</param>
    /// <inheritdoc cref="HammingDecodingStream(Stream, HammingOptions?, bool)" path="/remarks"/>
    public HammingDecodingStream(PipeWriter writer, HammingOptions? options = null, bool leaveOpen = false) =>
        Connect(writer, HammingOptions.CreateDecoder(options, _events = new(this)), InputState.Paused, leaveOpen);

    /// <summary>Lets you read the decoded form of what a pipe supplies.</summary>
    /// <param name="reader">The pipe that supplies the encoded data.</param>
    /// <param name="options">The format and code that the data was encoded with; Packed if null.</param>
    /// <param name="leaveOpen">Whether disposal leaves the pipe uncompleted.</param>
    /// <inheritdoc cref="HammingDecodingStream(Stream, HammingOptions?, bool)" path="/remarks"/>
    public HammingDecodingStream(PipeReader reader, HammingOptions? options = null, bool leaveOpen = false) =>
        Connect(reader, HammingOptions.CreateDecoder(options, _events = new(this)), leaveOpen);

    /// <summary>Decodes in either direction over <paramref name="stream"/>.</summary>
    /// <param name="stream">The inner stream.</param>
    /// <param name="mode">Whether to read encoded data from the inner stream, or write decoded data to it.</param>
    /// <param name="options">The format and code that the data was encoded with; Packed if null.</param>
    /// <param name="leaveOpen">Whether disposal leaves the inner stream open.</param>
    /// <inheritdoc cref="HammingDecodingStream(Stream, HammingOptions?, bool)" path="/remarks|/exception"/>
    public HammingDecodingStream(Stream stream, HammingStreamMode mode, HammingOptions? options = null, bool leaveOpen = false) =>
        Connect(stream, mode, HammingOptions.CreateDecoder(options, _events = new(this)), InputState.Paused, leaveOpen);

    internal HammingDecodingStream(Stream stream, DecoderSettings settings, IDecoderOutput output)
    {
        _events = new DecoderEvents(this);
        Connect(stream, HammingStreamMode.Read, new FrameDecoder(settings, _events, output), InputState.Paused, leaveOpen: true);
    }

    /// <summary>
    /// Raised once for each corrected bit, in order, before the call that delivers its byte returns. It is raised only
    /// for frames that verify or are rebuilt. If a handler throws, that call throws the exception, and no data is lost.
    /// </summary>
    public event EventHandler<HammingCorrection>? BitCorrected
    {
        add => _events.BitCorrected += value;
        remove => _events.BitCorrected -= value;
    }

    /// <summary>
    /// Not for Packed: raised for each range that cannot be recovered, after the data before it has been delivered.
    /// <see cref="HammingOptions.OnDamage"/> says what happens next.
    /// </summary>
    public event EventHandler<HammingDamage>? DamageDetected
    {
        add => _events.DamageDetected += value;
        remove => _events.DamageDetected -= value;
    }

    /// <summary>
    /// Raised for each sector of a seekable inner stream that throws <see cref="IOException"/>, in formats that have
    /// frames. The sector counts as erased, and reading goes on.
    /// </summary>
    public event EventHandler<HammingUnreadableRange>? UnreadableInputDetected
    {
        add => _events.UnreadableInputDetected += value;
        remove => _events.UnreadableInputDetected -= value;
    }

    /// <summary>The number of bits corrected so far, with or without a subscriber. Bytes read again after a seek count again.</summary>
    public long CorrectedBits => _events.CorrectedBits;

    /// <summary>
    /// Formats with frames only: the number of input bytes so far that were not used, such as padding, stray bytes and
    /// repeated frames. They are not reported as damage unless a stream is seen to lack data. In a file of several
    /// streams, they can be all that is left of a whole one.
    /// </summary>
    public long DiscardedBytes => _events.DiscardedBytes;

    /// <summary>
    /// The number of input bytes so far that were missing, unreadable, blank, overwritten or out of place, and
    /// were made good other than bit by bit.
    /// </summary>
    public long RestoredBytes => _events.RestoredBytes;

    /// <summary>
    /// Archive data only: how much of its parity the worst group so far has needed, from 0 to 1. The nearer it is to 1,
    /// the sooner the data should be repaired. Scattered blank sectors count by how near they are to their limit. It is also
    /// 1 if the parity was not enough.
    /// </summary>
    public double ParityUsed => _events.ParityUsed;

    /// <summary>True when reading from a seekable stream, with any options but Framed ones.</summary>
    public override bool CanSeek => _seeker is not null && !IsDisposed;

    /// <summary>The number of decoded bytes, counted from where the inner stream stood at first.</summary>
    /// <remarks>
    /// If the data is cut short, the read that reaches this length reports that, or this property does if no read is
    /// needed. Where the report is an exception, the length counts the first byte that is missing.
    /// </remarks>
    public override long Length => Seeker.Length;

    /// <summary>The offset in the decoded data, counted from where the inner stream stood at first.</summary>
    public override long Position
    {
        get => Seeker.Position;
        set
        {
            ArgumentOutOfRangeException.ThrowIfNegative(value);
            ArgumentOutOfRangeException.ThrowIfGreaterThan(value, Seeker.MaxPosition);
            Seeker.Seek(value);
        }
    }

    private Seeker Seeker => CanSeek ? _seeker! : throw CannotSeek();

    /// <inheritdoc/>
    /// <exception cref="InvalidDataException">The seek is from the end, and the data is cut short.</exception>
    public override long Seek(long offset, SeekOrigin origin)
    {
        long start = origin switch
        {
            SeekOrigin.Begin => 0,
            SeekOrigin.Current => Position,
            SeekOrigin.End => Seeker.End,
            _ => throw new ArgumentException($"{origin} is not a SeekOrigin.", nameof(origin)),
        };
        ArgumentOutOfRangeException.ThrowIfGreaterThan(offset, Seeker.MaxPosition - start);
        return Position = start + offset >= 0 ? start + offset : throw new IOException("Cannot seek to before the start of the stream.");
    }

    /// <summary>
    /// In write mode, ends the input, checks that it was whole, and flushes, leaving the inner stream open. It can be
    /// repeated, and disposal implies it.
    /// </summary>
    /// <exception cref="InvalidDataException">The input is truncated.</exception>
    /// <exception cref="NotSupportedException">The stream reads.</exception>
    public void Complete() => Wait.Outcome(Writer.CompleteAsync(Wait.Blocking));

    /// <inheritdoc cref="Complete"/>
    public ValueTask CompleteAsync(CancellationToken cancellationToken = default) =>
        Writer.CompleteAsync(Wait.Async(cancellationToken));

    private protected override ReadPump CreateReader(Stream stream, Transcoder transcoder)
    {
        var source = new StreamSource(stream, transcoder as IToleratesHoles, transcoder as IRevisesLastByte);
        var pump = new ReadPump(source, transcoder);
        if (transcoder is ISeekableDecoder decoder && stream.CanSeek)
        {
            _seeker = new Seeker(stream, source, decoder, pump);
        }

        return pump;
    }
}
