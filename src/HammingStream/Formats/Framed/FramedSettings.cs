namespace HammingStream.Formats.Framed;

/// <summary>What a Framed decoder is told. <see cref="HammingOptions"/> documents each setting.</summary>
internal sealed record FramedSettings
{
    public HammingDamageHandling OnDamage { get; init; }

    public bool StopAtEndMarker { get; init; }
}
