namespace HammingStream;

/// <summary>
/// The settings of one end of a <see cref="HammingLink"/>. Change them using <c>with</c>, or a method such as
/// <see cref="WithBaudRate"/>. Only <see cref="Mode"/> must suit the peer's.
/// </summary>
public sealed record HammingLinkOptions
{
    internal const int LargestMessageSize = 1 << 30;

    /// <summary>
    /// The line's speed, at 10 bits a byte. The link then writes no faster than the line sends, which keeps the delay
    /// short. The default is null, for a line whose speed is not known.
    /// </summary>
    public int? BaudRate
    {
        get;
        init => field = value is null or > 0
            ? value
            : throw new ArgumentOutOfRangeException(nameof(BaudRate), value, "The baud rate must be positive, or null.");
    }

    /// <summary>How the ends share the line. The default is <see cref="HammingLinkMode.FullDuplex"/>.</summary>
    public HammingLinkMode Mode
    {
        get;
        init => field = Enum.IsDefined(value)
            ? value
            : throw new ArgumentOutOfRangeException(nameof(Mode), value, "Not a HammingLinkMode.");
    }

    /// <summary>
    /// How long to wait for a peer when connecting, and the longest outage that a connection survives.
    /// The default is 30 seconds. <see cref="System.Threading.Timeout.InfiniteTimeSpan"/> waits for ever.
    /// </summary>
    public TimeSpan Timeout
    {
        get;
        init => field = value > TimeSpan.Zero || value == System.Threading.Timeout.InfiniteTimeSpan
            ? value
            : throw new ArgumentOutOfRangeException(nameof(Timeout), value, "The timeout must be positive, or infinite.");
    } = TimeSpan.FromSeconds(30);

    /// <summary>The longest message that this end takes, from 1 byte to 1 GiB. The default is 1 MiB.</summary>
    public int MaxMessageSize
    {
        get;
        init => field = value is >= 1 and <= LargestMessageSize
            ? value
            : throw new ArgumentOutOfRangeException(nameof(MaxMessageSize), value, "The size is from 1 byte to 1 GiB.");
    } = 1 << 20;

    /// <summary>Returns a copy with <see cref="BaudRate"/> changed.</summary>
    public HammingLinkOptions WithBaudRate(int? baudRate) => this with { BaudRate = baudRate };

    /// <summary>Returns a copy with <see cref="Mode"/> changed.</summary>
    public HammingLinkOptions WithMode(HammingLinkMode mode) => this with { Mode = mode };

    /// <summary>Returns a copy with <see cref="Timeout"/> changed.</summary>
    public HammingLinkOptions WithTimeout(TimeSpan timeout) => this with { Timeout = timeout };

    /// <summary>Returns a copy with <see cref="MaxMessageSize"/> changed.</summary>
    public HammingLinkOptions WithMaxMessageSize(int maxMessageSize) => this with { MaxMessageSize = maxMessageSize };
}
