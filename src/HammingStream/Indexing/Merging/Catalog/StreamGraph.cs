using HammingStream.Indexing.Merging.Units;

namespace HammingStream.Indexing.Merging.Catalog;

/// <summary>Follows offsets and checksums from unit to unit. It branches where two versions of a file part.</summary>
internal sealed class StreamGraph
{
    // Each unit comes after all that it can follow.
    private readonly List<MergeUnit> _units;

    // The junctions at which more than one unit ends.
    private readonly HashSet<Junction> _confluences = [];

    public StreamGraph(List<MergeUnit> units)
    {
        _units = [.. units.OrderBy(unit => (unit.Offset, unit.Entry.DataLength, unit.IsLast))];
        var ends = new HashSet<Junction>();
        foreach (Junction exit in units.SelectMany(unit => unit.Exits))
        {
            if (!ends.Add(exit))
            {
                _confluences.Add(exit);
            }
        }
    }

    /// <summary>
    /// Whether a unit follows two different ones equally well. Then nobody can say which version the data after it is
    /// of. That happens with archives whose tags are not chained, and with Framed version 1.
    /// </summary>
    public bool FollowsTwoVersions(MergeUnit unit) => !unit.IsFirst && _confluences.Contains(unit.Before);

    /// <summary>
    /// Takes the best chain, then the best through a unit that is in none yet, and so on until all are in one.
    /// </summary>
    public List<Chain> FindChains(MemoryBudget budget)
    {
        Path[] toStart = FindBestPaths(_units, exitsOf: JunctionsBefore, entrancesOf: JunctionsAfter);
        Path[] toEnd = FindBestPaths(Enumerable.Reverse(_units), exitsOf: JunctionsAfter, entrancesOf: JunctionsBefore);
        Array.Reverse(toEnd);

        var chains = new List<List<MergeUnit>>();
        var uses = new Dictionary<MergeUnit, int>();
        IEnumerable<int> indices = Enumerable.Range(0, _units.Count);
        foreach (int index in indices.OrderByDescending(index => toStart[index].RankWith(toEnd[index])))
        {
            if (!uses.ContainsKey(_units[index]))
            {
                List<MergeUnit> chain = [.. toStart[index].Units.Reverse(), .. toEnd[index].Units.Skip(1)];
                budget.Spend((long)chain.Count * MemoryBudget.PerUnitInStream);
                chain.ForEach(unit => uses[unit] = uses.TryGetValue(unit, out int count) ? count + 1 : 1);
                chains.Add(chain);
            }
        }

        return chains.ConvertAll(chain => new Chain(chain, FirstSeen(chain, uses)));
    }

    /// <summary>
    /// A unit that two versions share says nothing of which lies where. So this goes by the chain's least shared
    /// unit, and takes the copy of its start that lies in place before that, if there is one.
    /// </summary>
    private static long FirstSeen(List<MergeUnit> chain, Dictionary<MergeUnit, int> uses)
    {
        MergeUnit leastShared = chain.OrderBy(unit => uses[unit]).ThenBy(unit => unit.FirstSeen).First();
        long lengthBefore = chain.TakeWhile(unit => unit != leastShared).Sum(unit => unit.Entry.WireLength);
        long start = leastShared.ImpliedStart - lengthBefore;
        return chain[0].Copies.Any(copy => copy.Start.Overall == start) ? start : leastShared.FirstSeen;
    }

    private static Junction[] JunctionsBefore(MergeUnit unit) => unit.IsFirst ? [] : [unit.Before];

    private static Junction[] JunctionsAfter(MergeUnit unit) => unit.Exits;

    /// <summary>For each unit, the best path from it through the units that come before it in this order.</summary>
    /// <param name="units">The units, forwards or backwards.</param>
    /// <param name="exitsOf">Where a path can leave a unit. That is nowhere if the stream starts or ends there.</param>
    /// <param name="entrancesOf">The same for the unit's other side.</param>
    private static Path[] FindBestPaths(
        IEnumerable<MergeUnit> units, Func<MergeUnit, Junction[]> exitsOf, Func<MergeUnit, Junction[]> entrancesOf)
    {
        var paths = new List<Path>();
        var bestFrom = new Dictionary<Junction, Path>();
        Path? BestFrom(Junction junction) => bestFrom.TryGetValue(junction, out Path? best) ? best : null;
        foreach (MergeUnit unit in units)
        {
            Junction[] exits = exitsOf(unit);
            Path? rest = null;
            foreach (Junction exit in exits)
            {
                if (BestFrom(exit) is { } onward && onward.Beats(rest))
                {
                    rest = onward;
                }
            }

            var path = new Path(unit, rest, isEndOfStream: exits.Length == 0);
            paths.Add(path);
            foreach (Junction entrance in entrancesOf(unit))
            {
                if (path.Beats(BestFrom(entrance)))
                {
                    bestFrom[entrance] = path;
                }
            }
        }

        return [.. paths];
    }

    /// <summary>A unit and those that it leads to, in one direction.</summary>
    private sealed class Path
    {
        private readonly MergeUnit _unit;
        private readonly Path? _rest;

        public Path(MergeUnit unit, Path? rest, bool isEndOfStream)
        {
            _unit = unit;
            _rest = rest;
            bool isComplete = unit.IsComplete && (rest?.Rank.IsComplete ?? isEndOfStream);
            Rank = (isComplete, unit.FoundBytes + (rest?.Rank.FoundBytes ?? 0));
        }

        /// <summary>
        /// The higher the better, field by field. A complete path reaches the stream's start or end with no loss.
        /// </summary>
        public (bool IsComplete, long FoundBytes) Rank { get; }

        public IEnumerable<MergeUnit> Units
        {
            get
            {
                for (Path? path = this; path is not null; path = path._rest)
                {
                    yield return path._unit;
                }
            }
        }

        public bool Beats(Path? rival) => rival is null || Rank.CompareTo(rival.Rank) > 0;

        /// <summary>The rank of this path together with the one that leads the other way from the same unit.</summary>
        public (bool, long) RankWith(Path other) => (
            Rank.IsComplete && other.Rank.IsComplete,
            Rank.FoundBytes + (other._rest?.Rank.FoundBytes ?? 0));
    }
}
