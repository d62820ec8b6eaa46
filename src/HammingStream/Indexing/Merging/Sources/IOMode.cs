namespace HammingStream.Indexing.Merging.Sources;

/// <summary>
/// How the call in progress does its I/O. The sources outlive a call, so each call sets this afresh.
/// </summary>
internal sealed class IOMode
{
    /// <summary>Whether to use blocking I/O.</summary>
    public bool Sync { get; set; }

    public CancellationToken CancellationToken { get; set; }
}
