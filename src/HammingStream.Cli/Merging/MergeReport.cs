using HammingStream.Cli.Reporting;

namespace HammingStream.Cli.Merging;

/// <summary>What a merge says about the streams that it found, and about what one of them lacks.</summary>
internal static class MergeReport
{
    public const string SeveralStreams =
        "The sources hold more than one stream, or more than one version of it. Choose one with --stream.";

    public const string Incomplete =
        "Some data was not found, and cannot be rebuilt. Add another copy or the missing pieces, "
        + "or keep the rest with 'hamming merge --salvage'.";

    public const string Salvaged =
        "Some data was not found, and its place in the output is blank. 'hamming decode --salvage' "
        + "gives the rest. If another piece turns up, merge it with the output.";

    public const string GuessedJoins =
        "No checksum crosses a gap. If the sources hold pieces of several files or versions, "
        + "the output may mix them, so check the data.";

    // A disk image may hold thousands of scraps.
    private const int MostStreams = 20;

    public static string LeftOut(HammingCatalogEntry written) =>
        $"Only stream {written.Number} was written, so keep the sources if you need the others.";

    /// <summary>A line for each of the largest streams.</summary>
    public static IEnumerable<string> Streams(HammingCatalog catalog)
    {
        int unlisted = catalog.Streams.Count - MostStreams;
        return catalog.Streams
            .OrderByDescending(stream => stream.RecoverableBytes)
            .Take(MostStreams)
            .OrderBy(stream => stream.Number)
            .Select(StreamLine.Describe)
            .Concat(unlisted > 0 ? [$"and {Terminal.Count(unlisted, "more stream")}, none of them larger"] : [])
            .Concat(catalog.RemnantByteOffset is { } offset ? [StreamLine.DescribeRemnant(offset)] : []);
    }

    /// <summary>Two lines for each gap: its place in the data, and in the encoded file.</summary>
    public static IEnumerable<string> Gaps(IReadOnlyList<HammingGap> gaps)
    {
        foreach (HammingGap gap in gaps)
        {
            yield return LossList.Describe(new HammingDamage(gap.DecodedByteOffset, gap.Length) { Kind = gap.Kind });
            long start = gap.EncodedByteOffset;
            yield return gap.EncodedLength is { } length
                ? $"  that is bytes {start} to {start + length - 1} of the encoded file"
                : $"  that is from byte {start} of the encoded file on";
        }
    }
}
