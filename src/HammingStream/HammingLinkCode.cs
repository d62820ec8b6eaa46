namespace HammingStream;

/// <summary>The codes that a <see cref="HammingLink"/> chooses from.</summary>
public enum HammingLinkCode
{
    /// <summary>No code. A damaged packet is sent again.</summary>
    None = 0,

    /// <summary>Hamming(255,247), which adds 3%.</summary>
    Hamming255 = 1,

    /// <summary>Hamming(127,120), which adds 6%.</summary>
    Hamming127 = 2,

    /// <summary>Hamming(63,57), which adds 11%.</summary>
    Hamming63 = 3,

    /// <summary>Hamming(31,26), which adds 19%.</summary>
    Hamming31 = 4,

    /// <summary>Hamming(15,11), which adds 36%.</summary>
    Hamming15 = 5,

    /// <summary>Hamming(7,4), which adds 75%.</summary>
    Hamming7 = 6,

    /// <summary>
    /// Reed–Solomon with as much parity as the line needs, which also mends bytes that are dropped or added. Two .NET ends
    /// use it on a line with any noise, and keep the Hamming codes for short packets.
    /// </summary>
    ReedSolomon = 7,
}
