using System.Runtime.InteropServices;

namespace HammingStream.Benchmarks;

/// <summary>liquid-dsp's Hamming(7,4), which writes the Packed format with the Positional code, and its Hamming(8,4).</summary>
internal static class Liquid
{
    private const string Library = "libliquid.so.1";

    private static readonly nint Codec = Create("h74\0"u8);
    private static readonly nint Codec84 = Create("h84\0"u8);

    public static bool IsInstalled => Codec != 0;

    public static int Encode(byte[] data, byte[] encoded) => fec_encode(Codec, (uint)data.Length, data, encoded);

    public static int Decode(byte[] encoded, byte[] data) => fec_decode(Codec, (uint)data.Length, encoded, data);

    public static int Encode84(byte[] data, byte[] encoded) => fec_encode(Codec84, (uint)data.Length, data, encoded);

    public static int Decode84(byte[] encoded, byte[] data) => fec_decode(Codec84, (uint)encoded.Length / 2, encoded, data);

    private static nint Create(ReadOnlySpan<byte> scheme) =>
        NativeLibrary.TryLoad(Library, out _) ? fec_create(liquid_getopt_str2fec(scheme.ToArray()), 0) : 0;

    [DllImport(Library)]
    private static extern int liquid_getopt_str2fec(byte[] name);

    [DllImport(Library)]
    private static extern nint fec_create(int scheme, nint options);

    [DllImport(Library)]
    private static extern int fec_encode(nint codec, uint dataLength, byte[] data, [Out] byte[] encoded);

    [DllImport(Library)]
    private static extern int fec_decode(nint codec, uint dataLength, byte[] encoded, [Out] byte[] data);
}
