namespace HammingStream.Link.Packets;

/// <summary>What a sink made of a body.</summary>
internal enum Verdict
{
    /// <summary>Its CRC matched.</summary>
    Good,

    /// <summary>Its CRC did not match.</summary>
    Damaged,

    /// <summary>Its CRC shows that this end sent it.</summary>
    Echo,

    /// <summary>It cannot be checked, or seems to be a damaged echo, so it says nothing of the noise.</summary>
    Foreign,
}

/// <summary>Takes what a <see cref="PacketReader"/> finds. Only the sink knows how the CRC is seeded.</summary>
internal interface IPacketSink
{
    /// <summary>Checks a body's CRC, and acts on the packet if it matches.</summary>
    /// <param name="header">What came before the body.</param>
    /// <param name="body">The body after correction.</param>
    /// <param name="uncorrected">The body as it arrived.</param>
    Verdict Take(PacketHeader header, ReadOnlySpan<byte> body, ReadOnlySpan<byte> uncorrected);

    /// <summary>
    /// Tells of the noise in a packet that was good, or else was damaged but had about its full length.
    /// A packet that lost or gained many bytes is left out, because no code would have saved it.
    /// </summary>
    void Measure(int packetLength, Corrections corrections, Verdict verdict);
}
