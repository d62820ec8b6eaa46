namespace HammingStream.Link.Protocol;

/// <summary>Who may send on a shared wire, as one end sees it.</summary>
internal enum TurnState
{
    /// <summary>The peer has the turn, or it has been lost.</summary>
    Listening,

    /// <summary>The peer's hello gave this end the turn, so it may answer with one.</summary>
    Greeted,

    /// <summary>This end has the turn, and has sent nothing in it.</summary>
    Holding,

    /// <summary>This end has sent data in its turn, and has yet to hand over.</summary>
    Sending,
}
