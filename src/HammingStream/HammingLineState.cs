namespace HammingStream;

/// <summary>Whether the peer of a <see cref="HammingLink"/> is answering.</summary>
public enum HammingLineState
{
    /// <summary>The peer answers.</summary>
    Alive,

    /// <summary>The peer has stopped answering. Nothing is lost if it is back before the timeout.</summary>
    Silent,
}
