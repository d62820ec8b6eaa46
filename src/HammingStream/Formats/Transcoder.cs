using System.Runtime.ExceptionServices;

namespace HammingStream.Formats;

/// <summary>
/// One direction of one format: spans in, spans out, no I/O. It takes its input cut anywhere and fills destinations of
/// any size. Input it did not consume must be offered again.
/// </summary>
internal abstract class Transcoder : IDisposable
{
    /// <summary>The fewest bytes worth reading at once, so that small reads share one system call.</summary>
    public const int SmallestRead = 4096;

    /// <summary>The most bytes worth moving at once: enough to hide a system call, few enough to stay in the cache.</summary>
    protected const int MaxBatch = 7 * 18 * 1024;

    /// <summary>The cause of the last <see cref="TranscodeStatus.Invalid"/>.</summary>
    public ExceptionDispatchInfo? Error { get; private set; }

    /// <summary>A decoder's subscribers and counters.</summary>
    public virtual DecoderEvents? Events => null;

    /// <summary>A byte that would make the output so far decodable, but that later output must replace.</summary>
    public virtual byte? ProvisionalByte => null;

    /// <summary>Whether the input that it last consumed will lead to output, as opposed to being noise.</summary>
    public virtual bool IsMakingProgress => true;

    /// <summary>How much input to fetch next, for a reader that wants <paramref name="outputLength"/> bytes.</summary>
    public abstract int SuggestInputSize(int outputLength);

    /// <summary>How much room to offer along with <paramref name="inputLength"/> bytes of input.</summary>
    public abstract int SuggestOutputSize(int inputLength, InputState input);

    public TranscodeStatus Transcode(ReadOnlySpan<byte> source, Span<byte> destination, InputState input, out int consumed, out int written)
    {
        consumed = source.Length;
        written = destination.Length;
        TranscodeStatus status = Run(ref source, ref destination, input);
        consumed -= source.Length;
        written -= destination.Length;
        return status;
    }

    /// <summary>
    /// Takes the whole of the input in one call. It stops only at the end, at bad input, or for lack of room.
    /// </summary>
    /// <remarks>
    /// It offers the input in pieces, and then the end, as a stream over a file does. A decoder gives up a search for
    /// frames only between pieces, so it would otherwise reach another verdict.
    /// </remarks>
    public TranscodeStatus TranscodeAll(ReadOnlySpan<byte> source, Span<byte> destination, out int written)
    {
        written = 0;
        TranscodeStatus status;
        do
        {
            ReadOnlySpan<byte> piece = source[..Math.Min(source.Length, SuggestInputSize(MaxBatch))];
            InputState input = source.IsEmpty ? InputState.Ended : InputState.Continues;
            status = Transcode(piece, destination[written..], input, out int consumed, out int added);
            source = source[consumed..];
            written += added;
        }
        while (status is TranscodeStatus.NeedInput or TranscodeStatus.Break);

        return status;
    }

    /// <summary>Returns any pooled buffers.</summary>
    public virtual void Dispose()
    {
    }

    protected static int Batch(long length) => (int)Math.Clamp(length, 1, MaxBatch);

    /// <summary>Transcodes, moving each span past the bytes it used.</summary>
    protected abstract TranscodeStatus Run(ref ReadOnlySpan<byte> source, ref Span<byte> destination, InputState input);

    /// <summary>Has another transcoder do this call's work, and takes on its error.</summary>
    protected TranscodeStatus RunThrough(
        Transcoder inner, ref ReadOnlySpan<byte> source, ref Span<byte> destination, InputState input)
    {
        TranscodeStatus status = inner.Run(ref source, ref destination, input);
        return status == TranscodeStatus.Invalid ? Fail(inner.Error!.SourceException) : status;
    }

    protected TranscodeStatus Fail(string reason, params HammingDamage[] ranges) => Fail(HammingDamage.ToException(reason, ranges));

    protected TranscodeStatus Fail(Exception error)
    {
        if (Error?.SourceException != error)
        {
            Error = ExceptionDispatchInfo.Capture(error);
        }

        return TranscodeStatus.Invalid;
    }
}
