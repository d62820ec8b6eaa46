namespace HammingStream;

/// <summary>Why a connection of a <see cref="HammingLink"/> ended, or could not be made.</summary>
public enum HammingLinkError
{
    /// <summary>The peer started again, and has forgotten the connection.</summary>
    PeerRestarted,

    /// <summary>
    /// The peer was silent for <see cref="HammingLinkOptions.Timeout"/>, or for so long no data got through to it.
    /// While connecting: not one byte was heard.
    /// </summary>
    TimedOut,

    /// <summary>The peer disposed its end.</summary>
    PeerClosed,

    /// <summary>
    /// The line's stream ended, or threw the <see cref="Exception.InnerException"/>. If the link opens the line itself,
    /// it could not do so in time.
    /// </summary>
    LineFailed,

    /// <summary>While connecting, bytes were heard, but no packet of a peer. The baud rates may differ.</summary>
    NoPacketHeard,

    /// <summary>While connecting, the peer was heard, but it did not hear this end.</summary>
    NotHeardByPeer,

    /// <summary>The peer speaks another version of the protocol.</summary>
    WrongVersion,

    /// <summary>The two ends' <see cref="HammingLinkMode"/> do not go together.</summary>
    WrongMode,

    /// <summary>The line changes or removes certain bytes, as XON/XOFF, newline translation and 7 data bits do.</summary>
    LineSpoilsBytes,

    /// <summary>
    /// The peer broke the protocol, for example by sending a message that is longer than this end allows.
    /// </summary>
    ProtocolViolation,

    /// <summary>This end gave up the connection.</summary>
    Aborted,
}
