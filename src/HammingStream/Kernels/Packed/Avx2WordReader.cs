using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace HammingStream.Kernels.Packed;

/// <summary>
/// Spreads eight groups over two registers, so that each 7-bit word has a byte of its own. With GFNI, that byte's
/// top bit is stray. It holds its constants as fields, which keeps them in registers through a loop.
/// </summary>
internal readonly unsafe struct Avx2WordReader
{
    private const int LaneInput = 2 * PackedKernel.EncodedBytes;

    private readonly Vector256<byte> _highWindows;
    private readonly Vector256<byte> _lowWindows;
    private readonly Vector256<ushort> _highShifts;
    private readonly Vector256<ushort> _lowShifts;
    private readonly Vector256<byte> _oddBytes;
    private readonly Vector256<ushort> _highWord;
    private readonly Vector256<ushort> _lowWord;

    // In a lane's 14 bytes, the words of data byte i's high and low nibbles start at bits 14i and 14i + 7. For each, a
    // shuffle puts the two bytes around it in 16-bit element i, and a multiply shifts it to its half of that element:
    //              high word            low word
    //   window     ....hhhh hhh.....    ...lllll ll......
    //   product    ........ .hhhhhhh    .lllllll ........    the top half of one product, the bottom half of the other
    //   blended               .lllllll .hhhhhhh              so in memory the high word comes first
    [MethodImpl(Compile.Inline)]
    public Avx2WordReader()
    {
        _highWindows = InBothLanes(Vector128.Create((byte)1, 0, 2, 1, 4, 3, 6, 5, 8, 7, 9, 8, 11, 10, 13, 12));
        _lowWindows = InBothLanes(Vector128.Create((byte)1, 0, 3, 2, 5, 4, 7, 6, 8, 7, 10, 9, 12, 11, 14, 13));
        _highShifts = InBothLanes(Vector128.Create((ushort)128, 8192, 2048, 512, 128, 8192, 2048, 512));
        _lowShifts = InBothLanes(Vector128.Create((ushort)64, 16, 4, 1, 64, 16, 4, 1));
        _oddBytes = Vector256.Create((ushort)0xFF00).AsByte();
        _highWord = Vector256.Create((ushort)0x007F);
        _lowWord = Vector256.Create((ushort)0x7F00);
    }

    /// <summary>Groups 0, 1, 4 and 5. A pack takes lanes from each register in turn, restoring the order.</summary>
    [MethodImpl(Compile.Inline)]
    public Vector256<byte> ReadFirst(byte* source) => Read(source, source + (2 * LaneInput));

    /// <summary>Groups 2, 3, 6 and 7.</summary>
    [MethodImpl(Compile.Inline)]
    public Vector256<byte> ReadSecond(byte* source) => Read(source + LaneInput, source + (3 * LaneInput));

    [MethodImpl(Compile.Inline)]
    private Vector256<byte> Read(byte* lowerLane, byte* upperLane)
    {
        Vector256<byte> bytes = Vector256.Create(Vector128.Load(lowerLane), Vector128.Load(upperLane));
        Vector256<ushort> high = Avx2.MultiplyHigh(Avx2.Shuffle(bytes, _highWindows).AsUInt16(), _highShifts);
        Vector256<ushort> low = Avx2.MultiplyLow(Avx2.Shuffle(bytes, _lowWindows).AsUInt16(), _lowShifts);
        if (Gfni.V256.IsSupported)
        {
            return Avx2.BlendVariable(high.AsByte(), low.AsByte(), _oddBytes);
        }

        // Processors without GFNI blend slowly, and their lookups need the top bit clear.
        return ((high & _highWord) | (low & _lowWord)).AsByte();
    }

    [MethodImpl(Compile.Inline)]
    private static Vector256<T> InBothLanes<T>(Vector128<T> lane) => Vector256.Create(lane, lane);
}
