namespace HammingStream.Formats;

/// <summary>An encoder whose output has no mark at its start, and so cannot follow other output of its own anywhere.</summary>
internal interface IAlignedEncoder
{
    /// <summary>Whether what it writes next could be decoded after this many bytes of its format.</summary>
    bool CanFollow(long length);

    /// <summary>Whether bytes that open like this are in its format, and are no header of the caller's.</summary>
    bool Recognizes(ReadOnlySpan<byte> opening);
}
