namespace HammingStream;

/// <summary>What <see cref="HammingCatalog.Salvage"/> wrote.</summary>
public sealed class HammingSalvageResult
{
    internal HammingSalvageResult(HammingRepairResult repairs, IReadOnlyList<HammingGap> gaps)
    {
        Repairs = repairs;
        Gaps = gaps;
    }

    /// <summary>What was put right in the frames that were written.</summary>
    public HammingRepairResult Repairs { get; }

    /// <summary>
    /// What is missing, in order. If there is nothing, the output is byte for byte what the encoder wrote.
    /// </summary>
    public IReadOnlyList<HammingGap> Gaps { get; }
}
