namespace HammingStream.Cli.Reporting;

/// <summary>The ranges a decoder reports as lost, with neighbours joined.</summary>
internal sealed class LossList
{
    // Keeps memory bounded when nearly every other frame is lost. The totals still count everything.
    private const int MostRanges = 100_000;

    private readonly List<HammingDamage> _ranges = [];

    public LossList(HammingDecodingStream decoder) => decoder.DamageDetected += (_, damage) => Add(damage);

    public IReadOnlyList<HammingDamage> Ranges => _ranges;

    public long UnlistedRanges { get; private set; }

    /// <summary>The total of the lengths that are known.</summary>
    public long Bytes { get; private set; }

    public bool IsEmpty => _ranges.Count == 0;

    public IEnumerable<string> Describe() => _ranges
        .Select(range => range.Length switch
        {
            null => $"lost an unknown amount at offset {range.DecodedByteOffset}",
            0 => $"dropped a repeated or late frame at offset {range.DecodedByteOffset}",
            _ => $"lost {range.Length} bytes at offset {range.DecodedByteOffset}",
        })
        .Concat(UnlistedRanges > 0 ? [$"lost {Terminal.Count(UnlistedRanges, "more range")}"] : []);

    private void Add(HammingDamage damage)
    {
        Bytes += damage.Length ?? 0;
        if (damage.Length > 0 && _ranges is [.., { Length: > 0 } last] && last.DecodedByteOffset + last.Length == damage.DecodedByteOffset)
        {
            _ranges[^1] = last with { Length = last.Length + damage.Length };
        }
        else if (_ranges.Count < MostRanges)
        {
            _ranges.Add(damage);
        }
        else
        {
            UnlistedRanges++;
        }
    }
}
