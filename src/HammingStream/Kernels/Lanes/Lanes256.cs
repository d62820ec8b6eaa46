using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace HammingStream.Kernels.Lanes;

/// <summary>An AVX2 register.</summary>
internal readonly unsafe struct Lanes256(Vector256<byte> bytes) : IShuffleLanes<Lanes256>, IArithmeticLanes<Lanes256>, ICarrylessLanes<Lanes256>
{
    private readonly Vector256<byte> _bytes = bytes;

    public static int Size => 32;

    public bool IsZero => _bytes == Vector256<byte>.Zero;

    public bool HasZeroByte => Vector256.EqualsAny(_bytes, Vector256<byte>.Zero);

    public static Lanes256 operator &(Lanes256 left, Lanes256 right) => new(left._bytes & right._bytes);

    public static Lanes256 operator |(Lanes256 left, Lanes256 right) => new(left._bytes | right._bytes);

    public static Lanes256 operator ^(Lanes256 left, Lanes256 right) => new(left._bytes ^ right._bytes);

    [MethodImpl(Compile.Inline)]
    public static Lanes256 operator <<(Lanes256 value, int count) => new((value._bytes.AsUInt64() << count).AsByte());

    [MethodImpl(Compile.Inline)]
    public static Lanes256 operator >>(Lanes256 value, int count) => new((value._bytes.AsUInt64() >>> count).AsByte());

    [MethodImpl(Compile.Inline)]
    public static Lanes256 operator +(Lanes256 left, Lanes256 right) => new((left._bytes.AsUInt64() + right._bytes.AsUInt64()).AsByte());

    [MethodImpl(Compile.Inline)]
    public static Lanes256 RepeatElement(ulong value) => new(Vector256.Create(value).AsByte());

    public static Lanes256 Repeat(byte value) => new(Vector256.Create(value));

    [MethodImpl(Compile.Inline)]
    public static Lanes256 Select(Lanes256 mask, Lanes256 set, Lanes256 clear) =>
        new(Vector256.ConditionalSelect(mask._bytes, set._bytes, clear._bytes));

    public static Lanes256 Load(byte* source) => new(Vector256.Load(source));

    public void Store(byte* destination) => _bytes.Store(destination);

    public static Lanes256 Repeat(Vector128<byte> lane) => new(Vector256.Create(lane, lane));

    [MethodImpl(Compile.Inline)]
    public static Lanes256 LoadWidened(byte* source) => new(Avx2.ConvertToVector256Int16(source).AsByte());

    [MethodImpl(Compile.Inline)]
    public static Lanes256 JoinPairs(Lanes256 first, Lanes256 second, Lanes256 weights)
    {
        // Packing works within each lane, which leaves the middle two quarters exchanged.
        Vector256<byte> packed = Avx2.PackUnsignedSaturate(
            Avx2.MultiplyAddAdjacent(first._bytes, weights._bytes.AsSByte()),
            Avx2.MultiplyAddAdjacent(second._bytes, weights._bytes.AsSByte()));
        return new(Avx2.Permute4x64(packed.AsUInt64(), 0b11_01_10_00).AsByte());
    }

    public static Lanes256 Repeat(byte* source) => new(Avx2.BroadcastVector128ToVector256(source));

    public static Lanes256 LaneOffsets(byte step) => new(Vector256.Create(Vector128<byte>.Zero, Vector128.Create(step)));

    [MethodImpl(Compile.Inline)]
    public void StoreLanes(byte* destination, int stride)
    {
        _bytes.GetLower().Store(destination);
        _bytes.GetUpper().Store(destination + stride);
    }

    public Lanes256 Shuffle(Lanes256 indices) => new(Avx2.Shuffle(_bytes, indices._bytes));

    [MethodImpl(Compile.Inline)]
    public Lanes256 MultiplyLowHalves(Lanes256 other) => new(Avx2.Multiply(_bytes.AsUInt32(), other._bytes.AsUInt32()).AsByte());

    [MethodImpl(Compile.Inline)]
    public Lanes256 SwapNeighbours() => new(Avx2.Shuffle(_bytes.AsUInt32(), 0b01_00_11_10).AsByte());

    [MethodImpl(Compile.Inline)]
    public Lanes256 CarrylessMultiplyAndAdd(Lanes256 other)
    {
        Vector256<ulong> low = Pclmulqdq.V256.CarrylessMultiply(_bytes.AsUInt64(), other._bytes.AsUInt64(), 0x00);
        Vector256<ulong> high = Pclmulqdq.V256.CarrylessMultiply(_bytes.AsUInt64(), other._bytes.AsUInt64(), 0x11);
        return new((low ^ high).AsByte());
    }

    public Lanes256 AddBytes(Lanes256 other) => new(_bytes + other._bytes);

    [MethodImpl(Compile.Inline)]
    public Lanes256 MultiplyWords(Lanes256 other) => new((_bytes.AsUInt16() * other._bytes.AsUInt16()).AsByte());

    [MethodImpl(Compile.Inline)]
    public int SumBytes() => (int)Vector256.Sum(Avx2.SumAbsoluteDifferences(_bytes, Vector256<byte>.Zero).AsUInt64());

    [MethodImpl(Compile.Inline)]
    public Lanes256 ShiftWordsRight(int count) => new((_bytes.AsUInt16() >>> count).AsByte());
}
