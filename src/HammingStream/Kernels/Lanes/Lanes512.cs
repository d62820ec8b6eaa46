using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace HammingStream.Kernels.Lanes;

/// <summary>An AVX-512 register.</summary>
internal readonly unsafe struct Lanes512(Vector512<byte> bytes) : ILanes<Lanes512>
{
    private readonly Vector512<byte> _bytes = bytes;

    public static int Size => 64;

    public Vector512<byte> Bytes => _bytes;

    public bool IsZero => _bytes == Vector512<byte>.Zero;

    public bool HasZeroByte => Vector512.EqualsAny(_bytes, Vector512<byte>.Zero);

    public ulong NonZeroBytes => (~Vector512.Equals(_bytes, Vector512<byte>.Zero)).ExtractMostSignificantBits();

    public static Lanes512 operator &(Lanes512 left, Lanes512 right) => new(left._bytes & right._bytes);

    public static Lanes512 operator |(Lanes512 left, Lanes512 right) => new(left._bytes | right._bytes);

    public static Lanes512 operator ^(Lanes512 left, Lanes512 right) => new(left._bytes ^ right._bytes);

    [MethodImpl(Compile.Inline)]
    public static Lanes512 operator <<(Lanes512 value, int count) => new((value._bytes.AsUInt64() << count).AsByte());

    [MethodImpl(Compile.Inline)]
    public static Lanes512 operator >>(Lanes512 value, int count) => new((value._bytes.AsUInt64() >> count).AsByte());

    public static Lanes512 Repeat(byte value) => new(Vector512.Create(value));

    [MethodImpl(Compile.Inline)]
    public static Lanes512 Select(Lanes512 mask, Lanes512 set, Lanes512 clear) =>
        new(Vector512.ConditionalSelect(mask._bytes, set._bytes, clear._bytes));

    public static Lanes512 Load(byte* source) => new(Vector512.Load(source));

    public void Store(byte* destination) => _bytes.Store(destination);
}
