using HammingStream.Formats.Decoding;

namespace HammingStream;

/// <summary>What <see cref="HammingRepair"/> put right. All three are 0 if the input was clean.</summary>
/// <param name="CorrectedBits">The bits that were flipped back.</param>
/// <param name="DiscardedBytes">The bytes that belonged to no frame, and were left out.</param>
/// <param name="RestoredBytes">The bytes that were missing, unreadable, blank, overwritten or out of place, and were made good.</param>
public readonly record struct HammingRepairResult(long CorrectedBits, long DiscardedBytes, long RestoredBytes)
{
    /// <summary>
    /// After a <see cref="HammingCatalog"/> has written one of several streams or versions: the verified data of the
    /// others that the output lacks.
    /// </summary>
    public long OtherStreamBytes { get; init; }
}

/// <summary>Copies Framed or Archive data with its damage undone, the parity included, from one copy or from several.</summary>
public static class HammingRepair
{
    /// <summary>
    /// Writes to <paramref name="destination"/>, byte for byte, what the encoder once wrote. Both streams are left open.
    /// </summary>
    /// <param name="source">The damaged data, which is read from its position to its end.</param>
    /// <param name="destination">Where the clean copy goes. It is flushed at the end.</param>
    /// <exception cref="InvalidDataException">
    /// The source is in another format, or some of it cannot be recovered. The frames before that have been written.
    /// </exception>
    /// <exception cref="IOException">A stream failed, or more of the source was unreadable than could be made good.</exception>
    public static HammingRepairResult Copy(Stream source, Stream destination)
    {
        using HammingDecodingStream frames = Open(source, destination);
        frames.CopyTo(destination);
        destination.Flush();
        return ResultOf(frames);
    }

    /// <inheritdoc cref="Copy"/>
    public static async Task<HammingRepairResult> CopyAsync(
        Stream source, Stream destination, CancellationToken cancellationToken = default)
    {
        using HammingDecodingStream frames = Open(source, destination);
        await frames.CopyToAsync(destination, cancellationToken).ConfigureAwait(false);
        await destination.FlushAsync(cancellationToken).ConfigureAwait(false);
        return ResultOf(frames);
    }

    /// <summary>
    /// Writes to <paramref name="destination"/>, byte for byte, the one stream that the sources hold copies or pieces of.
    /// It takes the best copy of each frame, and rebuilds the rest from parity. All the streams are left open.
    /// </summary>
    /// <param name="sources">
    /// Seekable streams, in any order, each read from its position to its end. Each may hold pieces in any order, and
    /// other bytes between them.
    /// </param>
    /// <param name="destination">Where the stream goes. It is flushed at the end. After a failure, discard what it holds.</param>
    /// <returns>What was put right in the copies that were used. The discarded bytes are all the others.</returns>
    /// <exception cref="ArgumentException">There is no source, one cannot be read or cannot seek, or the destination is not writable.</exception>
    /// <exception cref="InvalidDataException">
    /// Some of the data was not found and cannot be rebuilt, or the sources hold any part of a second stream or
    /// version, which <see cref="HammingCatalog"/> lets you choose between.
    /// <see cref="HammingDamage.FromException"/> gives the reason and the ranges.
    /// </exception>
    /// <exception cref="InsufficientMemoryException">
    /// The index would need over half of the memory available.
    /// </exception>
    /// <exception cref="IOException">A stream failed. A source's unreadable sectors count as damage instead.</exception>
    public static HammingRepairResult Merge(IEnumerable<Stream> sources, Stream destination) =>
        Wait.Outcome(HammingCatalog.MergeDefaultAsync(sources, destination, Wait.Blocking));

    /// <inheritdoc cref="Merge"/>
    public static Task<HammingRepairResult> MergeAsync(
        IEnumerable<Stream> sources, Stream destination, CancellationToken cancellationToken = default) =>
        HammingCatalog.MergeDefaultAsync(sources, destination, Wait.Async(cancellationToken)).AsTask();

    private static HammingDecodingStream Open(Stream source, Stream destination)
    {
        ArgumentNullException.ThrowIfNull(source);
        ArgumentNullException.ThrowIfNull(destination);
        if (!source.CanRead)
        {
            throw new ArgumentException("The stream is closed, or is not readable.", nameof(source));
        }

        if (!destination.CanWrite || destination == source)
        {
            throw new ArgumentException("The stream is closed, is not writable, or is the source.", nameof(destination));
        }

        return new HammingDecodingStream(source, HammingOptions.Archive.ToDecoderSettings(), new FrameCopyOutput());
    }

    private static HammingRepairResult ResultOf(HammingDecodingStream frames) =>
        new(frames.CorrectedBits, frames.DiscardedBytes, frames.RestoredBytes);
}
