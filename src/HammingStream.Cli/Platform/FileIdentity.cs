namespace HammingStream.Cli.Platform;

/// <summary>What two names of one file have in common.</summary>
/// <param name="Volume">The file system that holds it, or null if the system does not say.</param>
/// <param name="Key">Its number there, or the name of a device.</param>
internal sealed record FileIdentity(ulong? Volume, string Key)
{
    /// <summary>An unknown volume may be any, because a wrong "no" would let an input be overwritten.</summary>
    public bool MayBe(FileIdentity? other) =>
        other is not null && Key == other.Key && (Volume is null || other.Volume is null || Volume == other.Volume);
}
