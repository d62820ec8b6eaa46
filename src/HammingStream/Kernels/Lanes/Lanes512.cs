using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace HammingStream.Kernels.Lanes;

/// <summary>An AVX-512 register.</summary>
internal readonly unsafe struct Lanes512(Vector512<byte> bytes) : ITableLanes<Lanes512>, IArithmeticLanes<Lanes512>, ICarrylessLanes<Lanes512>
{
    private readonly Vector512<byte> _bytes = bytes;

    public static int Size => 64;

    public Vector512<byte> Bytes => _bytes;

    public bool IsZero => _bytes == Vector512<byte>.Zero;

    public bool HasZeroByte => Vector512.EqualsAny(_bytes, Vector512<byte>.Zero);

    public static Lanes512 operator &(Lanes512 left, Lanes512 right) => new(left._bytes & right._bytes);

    public static Lanes512 operator |(Lanes512 left, Lanes512 right) => new(left._bytes | right._bytes);

    public static Lanes512 operator ^(Lanes512 left, Lanes512 right) => new(left._bytes ^ right._bytes);

    [MethodImpl(Compile.Inline)]
    public static Lanes512 operator <<(Lanes512 value, int count) => new((value._bytes.AsUInt64() << count).AsByte());

    [MethodImpl(Compile.Inline)]
    public static Lanes512 operator >>(Lanes512 value, int count) => new((value._bytes.AsUInt64() >>> count).AsByte());

    [MethodImpl(Compile.Inline)]
    public static Lanes512 operator +(Lanes512 left, Lanes512 right) => new((left._bytes.AsUInt64() + right._bytes.AsUInt64()).AsByte());

    [MethodImpl(Compile.Inline)]
    public static Lanes512 RepeatElement(ulong value) => new(Vector512.Create(value).AsByte());

    public static Lanes512 Repeat(byte value) => new(Vector512.Create(value));

    [MethodImpl(Compile.Inline)]
    public static Lanes512 Select(Lanes512 mask, Lanes512 set, Lanes512 clear) =>
        new(Vector512.ConditionalSelect(mask._bytes, set._bytes, clear._bytes));

    public static Lanes512 Load(byte* source) => new(Vector512.Load(source));

    public void Store(byte* destination) => _bytes.Store(destination);

    [MethodImpl(Compile.Inline)]
    public static Lanes512 Repeat(Vector128<byte> lane)
    {
        Vector256<byte> half = Vector256.Create(lane, lane);
        return new(Vector512.Create(half, half));
    }

    [MethodImpl(Compile.Inline)]
    public static Lanes512 LoadWidened(byte* source) => new(Avx512BW.ConvertToVector512UInt16(Vector256.Load(source)).AsByte());

    [MethodImpl(Compile.Inline)]
    public static Lanes512 JoinPairs(Lanes512 first, Lanes512 second, Lanes512 weights) =>
        new(Vector512.Narrow(
            Avx512BW.MultiplyAddAdjacent(first._bytes, weights._bytes.AsSByte()).AsUInt16(),
            Avx512BW.MultiplyAddAdjacent(second._bytes, weights._bytes.AsSByte()).AsUInt16()));

    public Lanes512 Shuffle(Lanes512 indices) => new(Avx512BW.Shuffle(_bytes, indices._bytes));

    [MethodImpl(Compile.Inline)]
    public Lanes512 MultiplyLowHalves(Lanes512 other) => new(Avx512F.Multiply(_bytes.AsUInt32(), other._bytes.AsUInt32()).AsByte());

    [MethodImpl(Compile.Inline)]
    public Lanes512 SwapNeighbours() => new(Avx512F.Shuffle(_bytes.AsUInt32(), 0b01_00_11_10).AsByte());

    [MethodImpl(Compile.Inline)]
    public Lanes512 CarrylessMultiplyAndAdd(Lanes512 other)
    {
        Vector512<ulong> low = Pclmulqdq.V512.CarrylessMultiply(_bytes.AsUInt64(), other._bytes.AsUInt64(), 0x00);
        Vector512<ulong> high = Pclmulqdq.V512.CarrylessMultiply(_bytes.AsUInt64(), other._bytes.AsUInt64(), 0x11);
        return new((low ^ high).AsByte());
    }

    public Lanes512 AddBytes(Lanes512 other) => new(_bytes + other._bytes);

    [MethodImpl(Compile.Inline)]
    public int SumBytes() => (int)Vector512.Sum(Avx512BW.SumAbsoluteDifferences(_bytes, Vector512<byte>.Zero).AsUInt64());
}
