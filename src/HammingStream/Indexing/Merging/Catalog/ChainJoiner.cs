namespace HammingStream.Indexing.Merging.Catalog;

/// <summary>
/// Sorts chains into streams. No checksum crosses a gap, so this goes by likelihood: first by where the chains lie, and
/// then by which of them fit together, the largest first.
/// </summary>
internal static class ChainJoiner
{
    // A part is tried with only this many of the largest streams, which keeps the time linear.
    private const int MostTries = 16;

    private static readonly Comparer<Chain> ByOffset =
        Comparer<Chain>.Create((one, other) => one.First.Offset.CompareTo(other.First.Offset));

    /// <summary>Returns the chains of each stream, in order.</summary>
    public static List<List<Chain>> Join(List<Chain> chains)
    {
        ILookup<bool, Chain> byWholeness = chains.ToLookup(chain => chain.First.IsFirst && chain.Last.IsLast);
        var streams = new List<List<Chain>>();
        List<List<Chain>> parts = JoinNeighbours(byWholeness[false]);
        foreach (List<Chain> part in parts.OrderByDescending(part => part.Sum(chain => chain.FoundBytes)))
        {
            bool HasRoom(List<Chain> stream) => part.TrueForAll(chain => Fits(stream, chain));
            if (streams.Take(MostTries).FirstOrDefault(HasRoom) is { } home)
            {
                part.ForEach(chain => home.Insert(~home.BinarySearch(chain, ByOffset), chain));
            }
            else
            {
                streams.Add(part);
            }
        }

        streams.AddRange(byWholeness[true].Select(chain => new List<Chain> { chain }));
        return streams;
    }

    /// <summary>Joins the chains that have only damage between them.</summary>
    private static List<List<Chain>> JoinNeighbours(IEnumerable<Chain> chains)
    {
        var parts = new List<List<Chain>>();
        foreach (Chain chain in chains.OrderBy(chain => chain.FirstSeen))
        {
            if (parts is [.., [.., Chain previous] part] && previous.LiesInPlaceBefore(chain))
            {
                part.Add(chain);
            }
            else
            {
                parts.Add([chain]);
            }
        }

        return parts;
    }

    private static bool Fits(List<Chain> stream, Chain chain)
    {
        int found = stream.BinarySearch(chain, ByOffset);
        int next = ~found;
        return found < 0
            && (next == 0 || stream[next - 1].CanPrecede(chain))
            && (next == stream.Count || chain.CanPrecede(stream[next]));
    }
}
