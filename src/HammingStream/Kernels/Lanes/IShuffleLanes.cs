using System.Runtime.Intrinsics;

namespace HammingStream.Kernels.Lanes;

/// <summary>A register made of 16-byte lanes whose bytes can be shuffled within each lane. Words are 16 bits.</summary>
internal unsafe interface IShuffleLanes<T> : ILanes<T>
    where T : struct, IShuffleLanes<T>
{
    static abstract T Repeat(Vector128<byte> lane);

    /// <summary>Loads the same 16 bytes into every lane.</summary>
    static abstract T Repeat(byte* source);

    /// <summary>Every byte of lane n is n · <paramref name="step"/>.</summary>
    static abstract T LaneOffsets(byte step);

    /// <summary>Loads each lane from <paramref name="stride"/> bytes after the one before.</summary>
    static abstract T LoadLanes(byte* source, int stride);

    /// <summary>Stores the lanes in order, so that a stride under 16 lets each overwrite the end of the last.</summary>
    void StoreLanes(byte* destination, int stride);

    /// <summary>Looks up each index, which must be under 16, in this register's lane.</summary>
    T Shuffle(T indices);

    T AddBytes(T other);

    T MultiplyWords(T other);

    int SumBytes();

    T ShiftWordsRight(int count);
}
