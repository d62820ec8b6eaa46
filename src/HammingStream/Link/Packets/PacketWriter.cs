namespace HammingStream.Link.Packets;

internal static class PacketWriter
{
    /// <summary>
    /// Puts the header before a body's fields, and the CRC and parity after them. Returns the whole length.
    /// </summary>
    public static int Seal(Span<byte> packet, PacketHeader header, PacketCrc crc)
    {
        Span<byte> coded = packet.Slice(PacketHeader.Length, header.CodedLength);
        header.Write(packet);
        crc.Write(coded[..header.BodyLength]);
        BlockCode.Encode(header.Code, coded, header.BodyLength);
        return PacketHeader.Length + coded.Length;
    }
}
