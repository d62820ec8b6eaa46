using System.Text.Json.Nodes;

namespace HammingStream.Cli.Reporting;

/// <summary>What verify found in one file, for people and for scripts.</summary>
internal sealed record Verification(long DataBytes, Findings Findings, LossList Losses, UnreadableList Unreadable, string Map)
{
    public ExitStatus Status =>
        !Losses.IsEmpty ? ExitStatus.BadData : Findings.IsClean ? ExitStatus.Success : ExitStatus.Correctable;

    private string Verdict => Status switch
    {
        ExitStatus.Success => "clean",
        ExitStatus.Correctable => "correctable",
        _ => "unrecoverable",
    };

    public static JsonObject ToJson(string path, FileException failure) => new()
    {
        ["file"] = path,
        ["status"] = failure.Status == ExitStatus.BadData ? "invalid" : "error",
        ["error"] = failure.Problem,
    };

    public JsonObject ToJson(string path) => new()
    {
        ["file"] = path,
        ["status"] = Verdict,
        ["dataBytes"] = DataBytes,
        ["correctedBits"] = Findings.CorrectedBits,
        ["restoredBytes"] = Findings.RestoredBytes,
        ["strayBytes"] = Findings.StrayBytes,
        ["lostBytes"] = Losses.Bytes,
        ["lostRanges"] = ToJson(Losses.Ranges.Select(range => (range.DecodedByteOffset, range.Length))),
        ["unlistedRanges"] = Losses.UnlistedRanges,
        ["unreadableRanges"] = ToJson(Unreadable.Ranges.Select(range => (range.Offset, (long?)range.Length))),
        ["map"] = Map,
    };

    public IEnumerable<string> ToLines(string name)
    {
        yield return $"{name}: {Verdict}: {Terminal.Count(DataBytes, "byte")}, {Findings}, "
            + $"{Terminal.Count(Losses.Ranges.Count + Losses.UnlistedRanges, "range")} lost";
        if (Status != ExitStatus.Success)
        {
            yield return $"  [{Map}] {DamageMap.Legend}";
        }

        foreach (string range in Unreadable.Describe().Concat(Losses.Describe()))
        {
            yield return $"  {range}";
        }
    }

    private static JsonArray ToJson(IEnumerable<(long Offset, long? Length)> ranges) =>
        [.. ranges.Select(range => new JsonObject { ["offset"] = range.Offset, ["length"] = range.Length })];
}
