namespace HammingStream.Link.Protocol;

/// <summary>Who may send on a shared wire, as one end sees it.</summary>
internal enum TurnState
{
    /// <summary>This end has given up the turn, and does not know whether the peer got it.</summary>
    Waiting,

    /// <summary>The peer has acknowledged the hand-over, and has yet to hand the turn back.</summary>
    Listening,

    /// <summary>The peer's hello gave this end the turn, so it may answer with one.</summary>
    Greeted,

    /// <summary>This end has the turn, and has sent nothing in it.</summary>
    Holding,

    /// <summary>This end has sent data in its turn, and has yet to hand over.</summary>
    Sending,
}
