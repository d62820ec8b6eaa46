namespace HammingStream;

/// <summary>The role of a bit in a codeword. Parity bits are numbered in the order they are sent.</summary>
public enum HammingBit
{
    /// <summary>The first parity bit.</summary>
    P1,

    /// <summary>The second parity bit.</summary>
    P2,

    /// <summary>The third parity bit.</summary>
    P3,

    /// <summary>The nibble's most significant bit.</summary>
    D1,

    /// <summary>The nibble's second bit.</summary>
    D2,

    /// <summary>The nibble's third bit.</summary>
    D3,

    /// <summary>The nibble's least significant bit.</summary>
    D4,

    /// <summary>The eighth bit of an extended code. The three checks do not cover it, so its syndrome is 0.</summary>
    P4,
}
