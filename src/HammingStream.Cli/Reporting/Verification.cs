using System.Text.Json.Nodes;

namespace HammingStream.Cli.Reporting;

/// <summary>What verify found in one file, for people and for scripts.</summary>
internal sealed record Verification(long DataBytes, long CorrectedBits, long StrayBytes, LossList Losses, string Map)
{
    public ExitStatus Status => !Losses.IsEmpty ? ExitStatus.BadData : CorrectedBits + StrayBytes > 0 ? ExitStatus.Correctable : ExitStatus.Success;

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
        ["correctedBits"] = CorrectedBits,
        ["strayBytes"] = StrayBytes,
        ["lostBytes"] = Losses.Bytes,
        ["lostRanges"] = new JsonArray([.. Losses.Ranges.Select(range => new JsonObject { ["offset"] = range.DecodedByteOffset, ["length"] = range.Length })]),
        ["unlistedRanges"] = Losses.UnlistedRanges,
        ["map"] = Map,
    };

    public IEnumerable<string> ToLines(string name)
    {
        string stray = StrayBytes > 0 ? $", {Terminal.Count(StrayBytes, "stray byte")}" : "";
        yield return $"{name}: {Verdict}: {Terminal.Count(DataBytes, "byte")}, {Terminal.Count(CorrectedBits, "bit")} corrected{stray}, "
            + $"{Terminal.Count(Losses.Ranges.Count + Losses.UnlistedRanges, "range")} lost";
        if (Status != ExitStatus.Success)
        {
            yield return $"  [{Map}] {DamageMap.Legend}";
        }

        foreach (string loss in Losses.Describe())
        {
            yield return $"  {loss}";
        }
    }
}
