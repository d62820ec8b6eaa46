using HammingStream.Indexing.Merging.Catalog;

namespace HammingStream.Indexing.Merging;

/// <summary>Why a merge gives no stream.</summary>
internal static class MergeErrors
{
    private const int MostRangesInMessage = 10;

    /// <summary>Why no stream is all that the sources hold.</summary>
    public static InvalidDataException NoOnlyStream(Survey survey)
    {
        if (survey.Streams.Count == 0)
        {
            return Of(HammingDamageKind.NoFrames, offset: 0, "The sources hold no frame of Archive or Framed data.");
        }

        string found = survey.Streams.Count > 1
            ? $"The sources hold {survey.Streams.Count} different streams or versions"
            : $"The sources hold a second stream at byte {survey.Remnant}, of which no frame verifies";
        string message = $"{found}, and a merge writes one. Choose it with HammingCatalog.";
        return Of(HammingDamageKind.SeveralStreams, offset: 0, message);
    }

    public static InvalidDataException MixedVersions(long offset) => Of(
        HammingDamageKind.SeveralStreams,
        offset,
        $"The sources hold two versions of a stream, which cannot be told apart from data offset {offset} on. "
        + "Give it the pieces of one only.");

    public static InvalidDataException Lost(List<HammingGap> gaps)
    {
        List<HammingDamage> ranges =
            gaps.ConvertAll(gap => new HammingDamage(gap.DecodedByteOffset, gap.Length) { Kind = gap.Kind });
        IEnumerable<string> places = ranges.Take(MostRangesInMessage).Select(range => range.Length is { } length
            ? $"{length} bytes at offset {range.DecodedByteOffset}"
            : $"all from offset {range.DecodedByteOffset} on");
        string more = ranges.Count > MostRangesInMessage ? $", and {ranges.Count - MostRangesInMessage} more ranges" : "";
        string message = $"Some of the data was not found, and cannot be rebuilt: {string.Join(", ", places)}{more}.";
        return HammingDamage.ToException(message, [.. ranges]);
    }

    private static InvalidDataException Of(HammingDamageKind kind, long offset, string message) =>
        HammingDamage.ToException(message, new HammingDamage(offset, Length: null) { Kind = kind });
}
