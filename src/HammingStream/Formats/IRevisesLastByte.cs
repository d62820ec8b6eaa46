namespace HammingStream.Formats;

/// <summary>
/// A decoder whose input may end in a <see cref="Transcoder.ProvisionalByte"/>, which its writer then replaces.
/// </summary>
internal interface IRevisesLastByte
{
    /// <summary>Whether the last byte that was consumed could have been such a one.</summary>
    bool MayLastByteChange { get; }

    /// <summary>Gives that byte as it stands now that more input follows it.</summary>
    void ReviseLastByte(byte value);
}
