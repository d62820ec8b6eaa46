using System.Runtime.InteropServices;

namespace HammingStream.Benchmarks;

/// <summary>liquid-dsp's Hamming(7,4), which writes the Packed format with the Positional code.</summary>
internal static class Liquid
{
    private const string Library = "libliquid.so.1";

    private static readonly nint Codec = NativeLibrary.TryLoad(Library, out _) ? fec_create(liquid_getopt_str2fec("h74\0"u8.ToArray()), 0) : 0;

    public static bool IsInstalled => Codec != 0;

    public static int Encode(byte[] data, byte[] encoded) => fec_encode(Codec, (uint)data.Length, data, encoded);

    public static int Decode(byte[] encoded, byte[] data) => fec_decode(Codec, (uint)data.Length, encoded, data);

    [DllImport(Library)]
    private static extern int liquid_getopt_str2fec(byte[] name);

    [DllImport(Library)]
    private static extern nint fec_create(int scheme, nint options);

    [DllImport(Library)]
    private static extern int fec_encode(nint codec, uint dataLength, byte[] data, [Out] byte[] encoded);

    [DllImport(Library)]
    private static extern int fec_decode(nint codec, uint dataLength, byte[] encoded, [Out] byte[] data);
}
