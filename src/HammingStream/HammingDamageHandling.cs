namespace HammingStream;

/// <summary>What a decoder does after it has reported data that it cannot recover.</summary>
public enum HammingDamageHandling
{
    /// <summary>Deliver the good data before the damage, then throw <see cref="InvalidDataException"/> on every call.</summary>
    Throw,

    /// <summary>Leave the range out and go on. In formats with frames, every byte delivered has passed its checksum.</summary>
    Skip,

    /// <summary>Keep every offset: unverified best guesses, or zeros, stand in for the range.</summary>
    Salvage,
}
