namespace HammingStream.Link.Packets;

internal static class PacketWriter
{
    /// <summary>
    /// Makes a packet of the fields that start at <see cref="PacketHeader.Length"/>, and returns its whole length.
    /// </summary>
    public static int Seal(Span<byte> packet, PacketHeader header, PacketCrc crc)
    {
        Span<byte> coded = packet.Slice(PacketHeader.Length, header.CodedLength);
        crc.Write(coded[..header.BodyLength]);
        if (header.Coding.IsReedSolomon)
        {
            WordCode.Encode(header, coded[..header.BodyLength], coded[PacketHeader.ExtensionLength..]);
        }
        else
        {
            BlockCode.Encode(header.Code, coded, header.BodyLength);
        }

        header.Write(packet);
        return PacketHeader.Length + coded.Length;
    }
}
