namespace HammingStream;

/// <summary>
/// How the current connection of a <see cref="HammingLink"/> is doing. The counts start with the connection.
/// </summary>
public sealed record HammingLinkStatistics
{
    /// <summary>
    /// The smoothed time from the end of a packet to its acknowledgement. It is zero until one is measured.
    /// </summary>
    public TimeSpan RoundTripTime { get; init; }

    /// <summary>The packets sent, of every kind.</summary>
    public long PacketsSent { get; init; }

    /// <summary>Those of the packets sent that carried data for a second or later time.</summary>
    public long PacketsRepeated { get; init; }

    /// <summary>The packets that arrived good, or were corrected.</summary>
    public long PacketsReceived { get; init; }

    /// <summary>The packets that arrived with more damage than could be corrected.</summary>
    public long DamagedPackets { get; init; }

    /// <summary>The bytes that belonged to no packet, as <see cref="HammingLinkOptions.StrayBytesCallback"/> gets them.</summary>
    public long StrayBytes { get; init; }

    /// <summary>The bits that were corrected in the packets received.</summary>
    public long CorrectedBits { get; init; }

    /// <summary>
    /// The estimated share of the bits that this end has lately received flipped. Dropped and inserted bytes are left
    /// out, and several flips in one byte count as one.
    /// </summary>
    public double BitErrorRate { get; init; }

    /// <summary>The code that the peer asks for, and in which this end therefore sends.</summary>
    public HammingLinkCode SendingCode { get; init; }

    /// <summary>The code that this end asks the peer for.</summary>
    public HammingLinkCode ReceivingCode { get; init; }

    /// <summary>The messages that have been sent, and that the peer has yet to confirm.</summary>
    public int UnconfirmedMessages { get; init; }

    /// <summary>The bytes of all the messages that the peer has confirmed.</summary>
    public long ConfirmedBytes { get; init; }

    /// <summary>Whether the peer has stopped answering, as <see cref="HammingLink.LineStateChanged"/> reports.</summary>
    public bool IsSilent { get; init; }
}
