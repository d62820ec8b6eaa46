using System.Runtime.InteropServices;

namespace HammingStream.Benchmarks;

/// <summary>
/// liquid-dsp's packetizer with CRC-32 and Hamming(7,4): a checksum, the code and an interleaver, as in a frame.
/// </summary>
internal sealed class LiquidPacketizer(int dataLength)
{
    private const string Library = "libliquid.so.1";

    private readonly nint _packetizer = packetizer_create(
        (uint)dataLength,
        liquid_getopt_str2crc("crc32\0"u8.ToArray()),
        liquid_getopt_str2fec("h74\0"u8.ToArray()),
        liquid_getopt_str2fec("none\0"u8.ToArray()));

    public int Encode(byte[] data, byte[] packet) => packetizer_encode(_packetizer, data, packet);

    /// <summary>Returns whether the CRC matches.</summary>
    public bool Decode(byte[] packet, byte[] data) => packetizer_decode(_packetizer, packet, data) != 0;

    [DllImport(Library)]
    private static extern int liquid_getopt_str2crc(byte[] name);

    [DllImport(Library)]
    private static extern int liquid_getopt_str2fec(byte[] name);

    [DllImport(Library)]
    private static extern nint packetizer_create(uint dataLength, int crc, int innerCode, int outerCode);

    [DllImport(Library)]
    private static extern int packetizer_encode(nint packetizer, byte[] data, [Out] byte[] packet);

    [DllImport(Library)]
    private static extern int packetizer_decode(nint packetizer, byte[] packet, [Out] byte[] data);
}
