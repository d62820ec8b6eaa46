using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace HammingStream.Kernels.Lanes;

/// <summary>A 128-bit register, in portable operations that both SSE and Arm's AdvSimd have.</summary>
internal readonly unsafe struct Lanes128(Vector128<byte> bytes) : IShuffleLanes<Lanes128>, ICarrylessLanes<Lanes128>
{
    private readonly Vector128<byte> _bytes = bytes;

    public static int Size => 16;

    /// <summary>Whether the processor can shuffle bytes. An x86 with only SSE2 cannot.</summary>
    public static bool CanShuffle => Vector128.IsHardwareAccelerated && BitConverter.IsLittleEndian && (Ssse3.IsSupported || !Sse2.IsSupported);

    public bool IsZero => _bytes == Vector128<byte>.Zero;

    public bool HasZeroByte => Vector128.EqualsAny(_bytes, Vector128<byte>.Zero);

    public static Lanes128 operator &(Lanes128 left, Lanes128 right) => new(left._bytes & right._bytes);

    public static Lanes128 operator |(Lanes128 left, Lanes128 right) => new(left._bytes | right._bytes);

    public static Lanes128 operator ^(Lanes128 left, Lanes128 right) => new(left._bytes ^ right._bytes);

    [MethodImpl(Compile.Inline)]
    public static Lanes128 operator <<(Lanes128 value, int count) => new((value._bytes.AsUInt64() << count).AsByte());

    [MethodImpl(Compile.Inline)]
    public static Lanes128 operator >>(Lanes128 value, int count) => new((value._bytes.AsUInt64() >>> count).AsByte());

    public static Lanes128 Repeat(byte value) => new(Vector128.Create(value));

    [MethodImpl(Compile.Inline)]
    public static Lanes128 Select(Lanes128 mask, Lanes128 set, Lanes128 clear) =>
        new(Vector128.ConditionalSelect(mask._bytes, set._bytes, clear._bytes));

    public static Lanes128 Load(byte* source) => new(Vector128.Load(source));

    public void Store(byte* destination) => _bytes.Store(destination);

    public static Lanes128 Repeat(Vector128<byte> lane) => new(lane);

    [MethodImpl(Compile.Inline)]
    public static Lanes128 LoadWidened(byte* source) => new(Vector128.WidenLower(Vector128.CreateScalar(Unsafe.ReadUnaligned<ulong>(source)).AsByte()).AsByte());

    [MethodImpl(Compile.Inline)]
    public static Lanes128 JoinPairs(Lanes128 first, Lanes128 second, Lanes128 weights)
    {
        if (Ssse3.IsSupported)
        {
            return new(Sse2.PackUnsignedSaturate(
                Ssse3.MultiplyAddAdjacent(first._bytes, weights._bytes.AsSByte()),
                Ssse3.MultiplyAddAdjacent(second._bytes, weights._bytes.AsSByte())));
        }

        Vector128<ushort> firstProducts = (first._bytes * weights._bytes).AsUInt16();
        Vector128<ushort> secondProducts = (second._bytes * weights._bytes).AsUInt16();
        return new(Vector128.Narrow(firstProducts + (firstProducts >>> 8), secondProducts + (secondProducts >>> 8)));
    }

    public static Lanes128 Repeat(byte* source) => Load(source);

    public static Lanes128 LaneOffsets(byte step) => default;

    public void StoreLanes(byte* destination, int stride) => Store(destination);

    [MethodImpl(Compile.Inline)]
    public Lanes128 Shuffle(Lanes128 indices) => new(Vector128.ShuffleNative(_bytes, indices._bytes));

    /// <remarks>Only x86 has this.</remarks>
    [MethodImpl(Compile.Inline)]
    public Lanes128 CarrylessMultiplyAndAdd(Lanes128 other)
    {
        Vector128<ulong> low = Pclmulqdq.CarrylessMultiply(_bytes.AsUInt64(), other._bytes.AsUInt64(), 0x00);
        Vector128<ulong> high = Pclmulqdq.CarrylessMultiply(_bytes.AsUInt64(), other._bytes.AsUInt64(), 0x11);
        return new((low ^ high).AsByte());
    }

    public Lanes128 AddBytes(Lanes128 other) => new(_bytes + other._bytes);

    [MethodImpl(Compile.Inline)]
    public Lanes128 MultiplyWords(Lanes128 other) => new((_bytes.AsUInt16() * other._bytes.AsUInt16()).AsByte());

    [MethodImpl(Compile.Inline)]
    public int SumBytes() => Vector128.Sum(Vector128.WidenLower(_bytes) + Vector128.WidenUpper(_bytes));

    [MethodImpl(Compile.Inline)]
    public Lanes128 ShiftWordsRight(int count) => new((_bytes.AsUInt16() >>> count).AsByte());
}
