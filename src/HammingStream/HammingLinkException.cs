namespace HammingStream;

/// <summary>A connection of a <see cref="HammingLink"/> has failed, or could not be made.</summary>
public sealed class HammingLinkException : IOException
{
    /// <summary>Creates an exception such as a link throws.</summary>
    public HammingLinkException(HammingLinkError error, string message, int unconfirmedMessages, Exception? innerException)
        : base(message, innerException)
    {
        Error = error;
        UnconfirmedMessages = unconfirmedMessages;
    }

    /// <summary>The cause.</summary>
    public HammingLinkError Error { get; }

    /// <summary>
    /// How many of the last messages that were sent may or may not have arrived. All those before them reached the
    /// peer's link.
    /// </summary>
    public int UnconfirmedMessages { get; }
}
