namespace HammingStream;

/// <summary>The codes that a <see cref="HammingLink"/> chooses from, from the cheapest to the strongest.</summary>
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
}
