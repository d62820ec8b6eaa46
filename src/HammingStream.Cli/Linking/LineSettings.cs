namespace HammingStream.Cli.Linking;

/// <summary>Which line to use, and how.</summary>
/// <param name="Port">The serial port, or null for standard input and output.</param>
/// <param name="BaudRate">The line's speed. A port always has one.</param>
/// <param name="Timeout">What the user gave, if anything.</param>
/// <param name="Mode">How the ends share the line.</param>
internal sealed record LineSettings(string? Port, int? BaudRate, TimeSpan? Timeout, HammingLinkMode Mode)
{
    public static TimeSpan UsualTimeout { get; } = new HammingLinkOptions().Timeout;

    /// <summary>Whether a port's DTR is on. Many USB devices send nothing until it is.</summary>
    public required bool Dtr { get; init; }

    public required bool Rts { get; init; }

    /// <summary>What messages call the line.</summary>
    public string Name => Port ?? "standard input and output";

    /// <summary>How long the far end may be silent.</summary>
    public TimeSpan Patience => Timeout ?? UsualTimeout;

    public HammingLinkOptions LinkOptions => new() { BaudRate = BaudRate, Mode = Mode, Timeout = Patience };
}
