namespace HammingStream.Formats;

/// <summary>What the read loop lends a decoder for a seek. Offsets count from where the input began.</summary>
internal interface IRandomInput
{
    long Length { get; }

    /// <summary>Makes the read loop go on from <paramref name="offset"/>.</summary>
    void MoveTo(long offset);
}
