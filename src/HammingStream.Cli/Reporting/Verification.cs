using System.Text.Json.Nodes;

namespace HammingStream.Cli.Reporting;

/// <summary>What verify found in one file, for people and for scripts.</summary>
internal sealed record Verification(
    long DataBytes, Findings Findings, double ParityUsed, LossList Losses, UnreadableList Unreadable, string Map)
{
    public ExitStatus Status =>
        !Losses.IsEmpty ? ExitStatus.BadData : Findings.IsClean ? ExitStatus.Success : ExitStatus.Correctable;

    public string Verdict => Status switch
    {
        ExitStatus.Success => "clean",
        ExitStatus.Correctable => "correctable",
        _ => "unrecoverable",
    };

    /// <param name="decoder">The decoder to watch.</param>
    /// <param name="decode">Reads it to its end, and returns the number of bytes that it gave.</param>
    public static Verification Of(HammingDecodingStream decoder, Func<long> decode)
    {
        var losses = new LossList(decoder);
        var unreadable = new UnreadableList(decoder);
        var map = new DamageMap();
        decoder.BitCorrected += (_, correction) => map.MarkCorrected(correction.DecodedByteOffset);
        decoder.DamageDetected += (_, damage) => map.MarkLost(damage.DecodedByteOffset, damage.Length ?? 0);

        long length = decode() + losses.Bytes;
        return new Verification(length, new Findings(decoder), decoder.ParityUsed, losses, unreadable, map.Draw(length));
    }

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
        ["parityUsed"] = ParityUsed,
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

        if (ParityUsed > 0)
        {
            yield return $"  the worst group needed {Math.Ceiling(100 * ParityUsed)}% of its parity";
        }

        foreach (string range in Unreadable.Describe().Concat(Losses.Describe()))
        {
            yield return $"  {range}";
        }
    }

    private static JsonArray ToJson(IEnumerable<(long Offset, long? Length)> ranges) =>
        new([.. ranges.Select(range => new JsonObject { ["offset"] = range.Offset, ["length"] = range.Length })]);
}
