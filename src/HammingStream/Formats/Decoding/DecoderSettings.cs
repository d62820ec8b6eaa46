using HammingStream.Formats.Sequencing;

namespace HammingStream.Formats.Decoding;

/// <summary>What a decoder of frames is told. <see cref="HammingOptions"/> documents most of it.</summary>
internal sealed record DecoderSettings(SequencerSettings Sequencing)
{
    public HammingDamageHandling OnDamage { get; init; }

    public bool RequireEndMarker { get; init; } = true;

    public bool ReadsArchives { get; init; } = true;

    public bool Throws => OnDamage == HammingDamageHandling.Throw;

    /// <summary>
    /// Whether it listens to a line on which senders come and go, so that any bytes may precede a frame.
    /// </summary>
    public bool JoinsAnywhere => !Throws && !RequireEndMarker;
}
