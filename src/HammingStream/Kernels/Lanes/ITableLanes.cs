using System.Runtime.Intrinsics;

namespace HammingStream.Kernels.Lanes;

/// <summary>A register made of 16-byte lanes, each of which can serve as a table of 16 entries. Words are 16 bits.</summary>
internal unsafe interface ITableLanes<T> : ILanes<T>
    where T : struct, ITableLanes<T>
{
    static abstract T Repeat(Vector128<byte> lane);

    /// <summary>Loads half a register's worth of bytes, each into a word of its own.</summary>
    static abstract T LoadWidened(byte* source);

    /// <summary>
    /// Makes one byte of each pair, in order: the sum of the two, each times its weight. The sum must fit a byte, and a
    /// weight must be under 128.
    /// </summary>
    static abstract T JoinPairs(T first, T second, T weights);

    /// <summary>Looks up each index, which must be under 16, in this register's lane.</summary>
    T Shuffle(T indices);

    T AddBytes(T other);

    int SumBytes();
}
