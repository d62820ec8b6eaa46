using System.Buffers.Binary;
using System.Numerics;

namespace HammingStream.Link.Packets;

/// <summary>
/// The CRC-32C that ends a body. It starts with twelve bytes that both ends know and neither sends, so a packet passes
/// only in its own connection, direction and stretch of the stream. For a hello they are all zero.
/// </summary>
/// <param name="SenderId">The sender's random number.</param>
/// <param name="ReceiverId">The receiver's random number.</param>
/// <param name="DataLap">Bits 16 to 31 of the data's offset, or 0 if the packet has no number.</param>
/// <param name="AckLap">Bits 16 to 31 of the acknowledged offset, or 0 if there is no acknowledgement.</param>
internal readonly record struct PacketCrc(uint SenderId, uint ReceiverId, ushort DataLap, ushort AckLap)
{
    public const int Length = sizeof(uint);

    /// <summary>Fills in the last bytes of a body.</summary>
    public void Write(Span<byte> body) => BinaryPrimitives.WriteUInt32LittleEndian(body[^Length..], Compute(body[..^Length]));

    public bool Matches(ReadOnlySpan<byte> body) =>
        BinaryPrimitives.ReadUInt32LittleEndian(body[^Length..]) == Compute(body[..^Length]);

    private uint Compute(ReadOnlySpan<byte> bytes)
    {
        uint crc = uint.MaxValue;
        crc = BitOperations.Crc32C(crc, SenderId);
        crc = BitOperations.Crc32C(crc, ReceiverId);
        crc = BitOperations.Crc32C(crc, DataLap | ((uint)AckLap << 16));
        for (; bytes.Length >= sizeof(ulong); bytes = bytes[sizeof(ulong)..])
        {
            crc = BitOperations.Crc32C(crc, BinaryPrimitives.ReadUInt64LittleEndian(bytes));
        }

        foreach (byte value in bytes)
        {
            crc = BitOperations.Crc32C(crc, value);
        }

        return ~crc;
    }
}
