namespace HammingStream.Cli.Reporting;

/// <summary>The damage that a decoder has put right.</summary>
internal sealed record Findings(long CorrectedBits, long StrayBytes, long RestoredBytes)
{
    public Findings(HammingRepairResult result)
        : this(result.CorrectedBits, result.DiscardedBytes, result.RestoredBytes)
    {
    }

    public Findings(HammingDecodingStream decoder)
        : this(decoder.CorrectedBits, decoder.DiscardedBytes, decoder.RestoredBytes)
    {
    }

    public bool IsClean => CorrectedBits == 0 && StrayBytes == 0 && RestoredBytes == 0;

    public override string ToString()
    {
        string restored = RestoredBytes > 0 ? $", {Terminal.Count(RestoredBytes, "byte")} restored" : "";
        string stray = StrayBytes > 0 ? $", {Terminal.Count(StrayBytes, "stray byte")}" : "";
        return $"{Terminal.Count(CorrectedBits, "bit")} corrected{restored}{stray}";
    }
}
