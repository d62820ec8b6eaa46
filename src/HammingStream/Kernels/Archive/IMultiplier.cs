using HammingStream.Kernels.Lanes;

namespace HammingStream.Kernels.Archive;

/// <summary>Multiplies each byte of a register by one element of GF(256).</summary>
internal unsafe interface IMultiplier<T>
    where T : struct, ILanes<T>
{
    /// <summary>What <see cref="Multiply"/> looks up, for all 256 factors.</summary>
    static abstract byte[] Tables { get; }

    static abstract T Multiply(T value, byte factor, byte* tables);
}
