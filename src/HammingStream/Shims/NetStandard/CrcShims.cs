using System.Numerics;

namespace HammingStream.Shims.NetStandard;

/// <summary>Accumulates CRC-32C without the processor's instruction for it.</summary>
internal static class CrcShims
{
    private const uint ReflectedPolynomial = 0x82F6_3B78;

    private static readonly uint[] Remainders = [.. Enumerable.Range(0, 256).Select(RemainderOf)];

    extension(BitOperations)
    {
        public static uint Crc32C(uint crc, byte data) => Remainders[(byte)(crc ^ data)] ^ (crc >> 8);

        public static uint Crc32C(uint crc, uint data)
        {
            for (int shift = 0; shift < 32; shift += 8)
            {
                crc = BitOperations.Crc32C(crc, (byte)(data >> shift));
            }

            return crc;
        }

        public static uint Crc32C(uint crc, ulong data) =>
            BitOperations.Crc32C(BitOperations.Crc32C(crc, (uint)data), (uint)(data >> 32));
    }

    private static uint RemainderOf(int value)
    {
        uint remainder = (uint)value;
        for (int bit = 0; bit < 8; bit++)
        {
            remainder = (remainder & 1) == 0 ? remainder >> 1 : (remainder >> 1) ^ ReflectedPolynomial;
        }

        return remainder;
    }
}
