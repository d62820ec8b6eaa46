namespace HammingStream.Indexing.Merging.Units;

/// <summary>
/// Adds up what the index will need, so that a merge is refused before the process runs out of memory.
/// </summary>
/// <param name="limit">The most that may be spent, in bytes.</param>
internal sealed class MemoryBudget(long limit)
{
    // Each is an upper bound, with the spare room of the lists and tables that hold the thing.
    public const int PerFrameInRun = 32;
    public const int PerRun = 256;
    public const int PerCopy = 128;
    public const int PerUnit = 1024;
    public const int PerUnitInStream = 32;

    private long _spent;

    /// <summary>Half of the memory that the process may use.</summary>
    public static MemoryBudget ForProcess() => new(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2);

    /// <summary>A budget for work whose results replace those of the last time that it was done.</summary>
    public MemoryBudget Fork() => new(limit) { _spent = _spent };

    /// <exception cref="InsufficientMemoryException">The limit is passed.</exception>
    public void Spend(long bytes)
    {
        _spent += bytes;
        if (_spent > limit)
        {
            throw new InsufficientMemoryException(
                $"The sources hold too many frames or separate pieces: their index would need over {limit >> 20} MiB, "
                + "which is half of the memory available. Use fewer sources at a time, or more memory.");
        }
    }
}
