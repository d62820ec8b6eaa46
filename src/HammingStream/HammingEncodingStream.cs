using System.IO.Pipelines;
using HammingStream.Formats;

namespace HammingStream;

/// <summary>Protects data with Hamming(7,4) codewords, as it is written to or read from a stream or a pipe.</summary>
public sealed class HammingEncodingStream : HammingTranscodingStream
{
    /// <summary>Encodes what you write, and writes it to <paramref name="stream"/>.</summary>
    /// <param name="stream">The inner stream.</param>
    /// <param name="options">The format and its settings; Packed if null.</param>
    /// <param name="leaveOpen">Whether disposal leaves the inner stream open.</param>
    /// <remarks>
    /// Packed, the default format, holds back up to 6 bits until the next write or the end, even on a flush, unless the
    /// inner stream can seek. It also cannot notice two flips in a codeword. For request and response, or to have damage
    /// reported, pass <see cref="HammingOptions.Framed"/>.
    /// </remarks>
    /// <exception cref="ArgumentException">
    /// The stream does not work in that direction, the options do not fit each other, or Packed data would be appended
    /// where it could not be read back.
    /// </exception>
    public HammingEncodingStream(Stream stream, HammingOptions? options = null, bool leaveOpen = false)
        : this(stream, HammingStreamMode.Write, options, leaveOpen)
    {
    }

    /// <summary>Encodes what you write, straight into a pipe.</summary>
    /// <param name="writer">The pipe that receives the encoded data.</param>
    /// <param name="options">The format and its settings; Packed if null.</param>
    /// <param name="leaveOpen">Whether disposal leaves the pipe uncompleted.</param>
    /// <inheritdoc cref="HammingEncodingStream(Stream, HammingOptions?, bool)" path="/remarks"/>
    public HammingEncodingStream(PipeWriter writer, HammingOptions? options = null, bool leaveOpen = false) =>
        Connect(writer, HammingOptions.CreateEncoder(options), InputState.Continues, leaveOpen);

    /// <summary>Lets you read the encoded form of what a pipe supplies.</summary>
    /// <param name="reader">The pipe that supplies the data.</param>
    /// <param name="options">The format and its settings; Packed if null.</param>
    /// <param name="leaveOpen">Whether disposal leaves the pipe uncompleted.</param>
    /// <inheritdoc cref="HammingEncodingStream(Stream, HammingOptions?, bool)" path="/remarks"/>
    public HammingEncodingStream(PipeReader reader, HammingOptions? options = null, bool leaveOpen = false) =>
        Connect(reader, HammingOptions.CreateEncoder(options), leaveOpen);

    /// <summary>Encodes in either direction over <paramref name="stream"/>.</summary>
    /// <param name="stream">The inner stream.</param>
    /// <param name="mode">Whether to read data from the inner stream, or write encoded data to it.</param>
    /// <param name="options">The format and its settings; Packed if null.</param>
    /// <param name="leaveOpen">Whether disposal leaves the inner stream open.</param>
    /// <inheritdoc cref="HammingEncodingStream(Stream, HammingOptions?, bool)" path="/remarks|/exception"/>
    public HammingEncodingStream(Stream stream, HammingStreamMode mode, HammingOptions? options = null, bool leaveOpen = false) =>
        Connect(stream, mode, HammingOptions.CreateEncoder(options), InputState.Continues, leaveOpen);

    /// <summary>Ends the encoded data and flushes, leaving the inner stream open. It can be repeated, and disposal implies it.</summary>
    /// <exception cref="NotSupportedException">The stream reads.</exception>
    public void Complete() => Wait.Outcome(Writer.CompleteAsync(Wait.Blocking));

    /// <inheritdoc cref="Complete"/>
    public ValueTask CompleteAsync(CancellationToken cancellationToken = default) =>
        Writer.CompleteAsync(Wait.Async(cancellationToken));
}
