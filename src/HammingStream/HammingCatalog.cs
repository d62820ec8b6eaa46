using System.Runtime.CompilerServices;
using HammingStream.Indexing.Merging;
using HammingStream.Indexing.Merging.Catalog;
using HammingStream.Indexing.Merging.Units;

namespace HammingStream;

/// <summary>
/// The Framed and Archive streams that some sources hold, whole or in pieces. It lists them, and writes any one of
/// them.
/// </summary>
/// <remarks>
/// It reads the sources again to write a stream, so they must stay open and unchanged. It never closes them. It takes
/// one call at a time.
/// </remarks>
public sealed class HammingCatalog
{
    private readonly List<Stream> _sources;
    private readonly Survey _survey;

    // The sources outlive a call, so each call says here how they are to be read.
    private readonly StrongBox<Wait> _sourceWait;

    private HammingCatalog(List<Stream> sources, Survey survey, StrongBox<Wait> sourceWait)
    {
        _sources = sources;
        _survey = survey;
        _sourceWait = sourceWait;
        Streams = [.. survey.Streams.Select((stream, index) => new HammingCatalogEntry(index + 1, stream))];
    }

    /// <summary>
    /// The streams, in the order in which they were first seen. It is empty if the sources hold no frame.
    /// </summary>
    public IReadOnlyList<HammingCatalogEntry> Streams { get; }

    /// <summary>
    /// The stream that <see cref="HammingRepair.Merge"/> takes, because the sources hold no other. It is null if they
    /// hold none, or several, or a <see cref="RemnantByteOffset">remnant</see> of another.
    /// </summary>
    public HammingCatalogEntry? DefaultStream => Streams.Count == 1 && RemnantByteOffset is null ? Streams[0] : null;

    /// <summary>
    /// Where the sources hold, besides <see cref="Streams"/>, a stream that cannot be listed because none of its frames
    /// verifies. It is the first such place, counting through the sources in the order given, or null.
    /// </summary>
    public long? RemnantByteOffset => _survey.Remnant;

    /// <summary>Reads the sources through, and finds their streams.</summary>
    /// <param name="sources">
    /// Seekable streams, in any order, each read from its position to its end. Each may hold pieces in any order, and
    /// other bytes between them.
    /// </param>
    /// <exception cref="ArgumentException">There is no source, or one cannot be read or cannot seek.</exception>
    /// <exception cref="InvalidDataException">The only frames are ones that this library cannot read.</exception>
    /// <exception cref="InsufficientMemoryException">
    /// The index would need over half of the memory available.
    /// </exception>
    /// <exception cref="IOException">A source failed. Its unreadable sectors count as damage instead.</exception>
    public static HammingCatalog Read(IEnumerable<Stream> sources) =>
        Wait.Outcome(ReadAsync(CheckSources(sources), Wait.Blocking));

    /// <inheritdoc cref="Read"/>
    public static async Task<HammingCatalog> ReadAsync(
        IEnumerable<Stream> sources, CancellationToken cancellationToken = default) =>
        await ReadAsync(CheckSources(sources), Wait.Async(cancellationToken)).ConfigureAwait(false);

    /// <summary>Writes a complete stream, byte for byte as its encoder did.</summary>
    /// <param name="stream">One of <see cref="Streams"/>.</param>
    /// <param name="destination">
    /// Where it goes. It is flushed and left open. After a failure, discard what it holds.
    /// </param>
    /// <returns>What was put right in the copies that were used. The discarded bytes are all the others.</returns>
    /// <exception cref="ArgumentException">
    /// The entry is another catalog's, or the destination is a source or is not writable.
    /// </exception>
    /// <exception cref="InvalidDataException">
    /// The stream has gaps, or cannot be told from another version of it.
    /// </exception>
    /// <exception cref="IOException">A source or the destination failed.</exception>
    public HammingRepairResult Merge(HammingCatalogEntry stream, Stream destination) =>
        Wait.Outcome(MergeAsync(stream, destination, Wait.Blocking));

    /// <inheritdoc cref="Merge"/>
    public async Task<HammingRepairResult> MergeAsync(
        HammingCatalogEntry stream, Stream destination, CancellationToken cancellationToken = default) =>
        await MergeAsync(stream, destination, Wait.Async(cancellationToken)).ConfigureAwait(false);

    /// <summary>
    /// Writes every frame of a stream that was found or can be rebuilt, and leaves its gaps blank. The output can be
    /// decoded with <see cref="HammingDamageHandling.Salvage"/>, and merged again with further pieces.
    /// </summary>
    /// <param name="stream">One of <see cref="Streams"/>.</param>
    /// <param name="destination">
    /// Where it goes. It is flushed and left open. After a failure, discard what it holds.
    /// </param>
    /// <exception cref="ArgumentException">
    /// The entry is another catalog's, or the destination is a source or is not writable.
    /// </exception>
    /// <exception cref="InvalidDataException">The stream cannot be told from another version of it.</exception>
    /// <exception cref="IOException">A source or the destination failed.</exception>
    public HammingSalvageResult Salvage(HammingCatalogEntry stream, Stream destination) =>
        Wait.Outcome(WriteAsync(stream, destination, salvages: true, Wait.Blocking));

    /// <inheritdoc cref="Salvage"/>
    public async Task<HammingSalvageResult> SalvageAsync(
        HammingCatalogEntry stream, Stream destination, CancellationToken cancellationToken = default) =>
        await WriteAsync(stream, destination, salvages: true, Wait.Async(cancellationToken)).ConfigureAwait(false);

    /// <summary>Reads the sources, and writes their <see cref="DefaultStream"/>.</summary>
    internal static async ValueTask<HammingRepairResult> MergeDefaultAsync(
        IEnumerable<Stream> sources, Stream destination, Wait wait)
    {
        List<Stream> streams = CheckSources(sources);
        CheckDestination(destination, streams);
        HammingCatalog catalog = await ReadAsync(streams, wait).ConfigureAwait(false);
        HammingCatalogEntry chosen = catalog.DefaultStream ?? throw MergeErrors.NoOnlyStream(catalog._survey);
        return await catalog.MergeAsync(chosen, destination, wait).ConfigureAwait(false);
    }

    private static List<Stream> CheckSources(IEnumerable<Stream> sources)
    {
        ArgumentNullException.ThrowIfNull(sources);
        List<Stream> streams = [.. sources.Distinct()];
        if (streams.Count == 0 || streams.Exists(stream => stream is not { CanRead: true, CanSeek: true }))
        {
            throw new ArgumentException(
                "There must be at least one source, and each must be open, readable and seekable.", nameof(sources));
        }

        return streams;
    }

    private static void CheckDestination(Stream destination, List<Stream> sources)
    {
        ArgumentNullException.ThrowIfNull(destination);
        if (!destination.CanWrite || sources.Contains(destination))
        {
            throw new ArgumentException("The stream is closed, is not writable, or is a source.", nameof(destination));
        }
    }

    private static async ValueTask<HammingCatalog> ReadAsync(List<Stream> sources, Wait wait)
    {
        var sourceWait = new StrongBox<Wait>(wait);
        using var finder = new StreamFinder(MemoryBudget.ForProcess());
        Survey survey = await finder.SurveyAsync(sources, sourceWait).ConfigureAwait(false);
        return new HammingCatalog(sources, survey, sourceWait);
    }

    private async ValueTask<HammingRepairResult> MergeAsync(HammingCatalogEntry stream, Stream destination, Wait wait)
    {
        HammingSalvageResult result = await WriteAsync(stream, destination, salvages: false, wait).ConfigureAwait(false);
        return result.Repairs;
    }

    private async ValueTask<HammingSalvageResult> WriteAsync(
        HammingCatalogEntry stream, Stream destination, bool salvages, Wait wait)
    {
        ArgumentNullException.ThrowIfNull(stream);
        if (Streams.ElementAtOrDefault(stream.Number - 1) != stream)
        {
            throw new ArgumentException("The entry is from another catalog.", nameof(stream));
        }

        CheckDestination(destination, _sources);
        _sourceWait.Value = wait;
        using var merger = new Merger(_survey, destination, wait);
        return await merger.WriteAsync(stream.Stream, salvages).ConfigureAwait(false);
    }
}
