namespace HammingStream.Kernels.Lanes;

/// <summary>A register whose lanes can also be stored apart, and whose words can be shifted by multiplying.</summary>
internal unsafe interface IShuffleLanes<T> : ITableLanes<T>
    where T : struct, IShuffleLanes<T>
{
    /// <summary>Loads the same 16 bytes into every lane.</summary>
    static abstract T Repeat(byte* source);

    /// <summary>Every byte of lane n is n · <paramref name="step"/>.</summary>
    static abstract T LaneOffsets(byte step);

    /// <summary>Stores the lanes in order, so that a stride under 16 lets each overwrite the end of the last.</summary>
    void StoreLanes(byte* destination, int stride);

    T MultiplyWords(T other);

    T ShiftWordsRight(int count);
}
