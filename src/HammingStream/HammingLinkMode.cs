namespace HammingStream;

/// <summary>How the two ends of a <see cref="HammingLink"/> share the line.</summary>
public enum HammingLinkMode
{
    /// <summary>Both ends may send at once, as on RS-232, a UART or a socket. Both must use this mode.</summary>
    FullDuplex = 0,

    /// <summary>
    /// The ends take turns on one wire or radio channel, and this one hands out the turns.
    /// The other must be <see cref="Secondary"/>.
    /// </summary>
    Primary = 1,

    /// <summary>The ends take turns, and this one sends when the <see cref="Primary"/> lets it.</summary>
    Secondary = 2,
}
