using System.Runtime.CompilerServices;
using HammingStream.Formats.Archive.Decoding;
using HammingStream.Formats.Framing;
using HammingStream.Formats.Framing.Reading;
using HammingStream.Indexing.Merging.Sources;
using HammingStream.Indexing.Merging.Units;

namespace HammingStream.Indexing.Merging.Catalog;

/// <summary>Reads the sources, and works out which streams they hold and what each lacks.</summary>
internal sealed class StreamFinder : IDisposable
{
    private readonly List<MergeSource> _sources = [];
    private readonly FrameVerifier _verifier = new();
    private readonly GroupLoader _loader;
    private readonly MemoryBudget _budget;
    private readonly MergeIndex _index;
    private List<MergeUnit> _units = [];
    private List<FoundStream> _streams = [];

    public StreamFinder(MemoryBudget budget)
    {
        _loader = new GroupLoader(_verifier);
        _budget = budget;
        _index = new MergeIndex(budget);
    }

    private bool AreAllComplete => _streams.Count > 0 && _streams.TrueForAll(stream => stream.IsComplete);

    public async ValueTask<Survey> SurveyAsync(IEnumerable<Stream> streams, StrongBox<Wait> wait)
    {
        long sourceBytes = 0;
        foreach (Stream stream in streams)
        {
            var source = new StreamMergeSource(stream, wait) { BytesBefore = sourceBytes };
            await _index.AddAsync(source).ConfigureAwait(false);
            _sources.Add(source);
            sourceBytes += source.Length;
        }

        await FindStreamsAsync().ConfigureAwait(false);
        await SearchForCutFramesAsync().ConfigureAwait(false);

        if (_streams.Count == 0 && _index.UnsupportedFrame is { } refusal)
        {
            throw refusal;
        }

        long? remnant = _streams.Count == 0
            ? null
            : await new RemnantFinder(_streams).FindAsync(_sources).ConfigureAwait(false);
        return new Survey(_streams, remnant, sourceBytes);
    }

    public void Dispose()
    {
        _loader.Release();
        _verifier.Memory.Retire();
    }

    private async ValueTask SearchForCutFramesAsync()
    {
        if (!AreAllComplete && _sources.Count(source => source.Length < FrameLayout.MaxWireLength) > 1)
        {
            // A frame that lies in three volumes or more can be found only if they were given in order.
            await _index.AddAsync(new JoinedMergeSource(_sources)).ConfigureAwait(false);
            await FindStreamsAsync().ConfigureAwait(false);
        }

        if (!AreAllComplete)
        {
            await new FrameStitcher(_index, _verifier).StitchAsync(_sources, _units).ConfigureAwait(false);
            await FindStreamsAsync().ConfigureAwait(false);
        }
    }

    private async ValueTask FindStreamsAsync()
    {
        // The last results go first, so that the two are not in memory together.
        _units = [];
        _streams = [];
        MemoryBudget budget = _budget.Fork();
        _units = _index.ToUnits(budget);

        // Only a try shows whether a group with too few verified rows can be rebuilt.
        IEnumerable<GroupUnit> groups = _units.OfType<GroupUnit>();
        foreach (GroupUnit unit in groups.Where(unit => unit.LostRows is null && !unit.IsSurelyComplete))
        {
            Group group = await _loader.LoadGroupAsync(unit).ConfigureAwait(false);
            group.Release();
        }

        var graph = new StreamGraph(_units);
        _streams = [.. ChainJoiner.Join(graph.FindChains(budget))
            .Select(chains => new FoundStream(chains, graph))
            .OrderBy(stream => stream.FirstSeen)];
    }
}
