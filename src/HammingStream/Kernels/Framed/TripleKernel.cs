using System.Runtime.CompilerServices;
using HammingStream.Kernels.Lanes;

namespace HammingStream.Kernels.Framed;

/// <summary>Searches for three masked copies of a 3-byte word, in which at least one of the bytes is the same in all three.</summary>
internal static unsafe class TripleKernel
{
    public const int Length = 9;

    /// <returns>The first index at which such a triple starts, or -1.</returns>
    public static int IndexOf(ReadOnlySpan<byte> bytes, ReadOnlySpan<byte> masks)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(masks.Length, Length);
        int starts = bytes.Length - Length + 1;
        fixed (byte* from = bytes, mask = masks)
        {
            var loop = new Search(from, mask);
            int index = ILaneLoop.Sweep(ref loop, starts);
            return index < starts ? index : -1;
        }
    }

    /// <summary>Stops at the first register that holds a match, which the narrower widths then pin down.</summary>
    private readonly struct Search(byte* bytes, byte* masks) : ILaneLoop
    {
        [MethodImpl(Compile.Loop)]
        public nint Run<T>(nint start, nint end)
            where T : struct, ILanes<T>
        {
            T second0 = Mask<T>(0, 3), second1 = Mask<T>(1, 4), second2 = Mask<T>(2, 5);
            T third0 = Mask<T>(0, 6), third1 = Mask<T>(1, 7), third2 = Mask<T>(2, 8);
            for (byte* from = bytes + start; start + T.Size <= end; start += T.Size, from += T.Size)
            {
                if (Agrees(from, second0, third0) || Agrees(from + 1, second1, third1) || Agrees(from + 2, second2, third2))
                {
                    break;
                }
            }

            return start;
        }

        [MethodImpl(Compile.Inline)]
        private static bool Agrees<T>(byte* from, T second, T third)
            where T : struct, ILanes<T>
        {
            T first = T.Load(from);
            return ((first ^ T.Load(from + 3) ^ second) | (first ^ T.Load(from + 6) ^ third)).HasZeroByte;
        }

        [MethodImpl(Compile.Inline)]
        private T Mask<T>(int first, int other)
            where T : struct, ILanes<T> => T.Repeat((byte)(masks[first] ^ masks[other]));
    }
}
