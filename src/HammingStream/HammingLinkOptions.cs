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
    /// The longest outage that a connection survives. The default is 30 seconds.
    /// <see cref="System.Threading.Timeout.InfiniteTimeSpan"/> waits for ever.
    /// </summary>
    public TimeSpan Timeout
    {
        get;
        init => field = CheckedTime(value, nameof(Timeout));
    } = TimeSpan.FromSeconds(30);

    /// <summary>
    /// How long to wait for a peer when connecting, or reconnecting. It may be infinite. The default is null, which
    /// waits for as long as <see cref="Timeout"/>.
    /// </summary>
    public TimeSpan? ConnectTimeout
    {
        get;
        init => field = value is { } time ? CheckedTime(time, nameof(ConnectTimeout)) : null;
    }

    /// <summary>
    /// How often an idle end checks on its peer, or polls it. When this is infinite, an idle full-duplex end sends
    /// nothing, and does not time out until it has something to send. The default is null, for once a second, or ten
    /// times in a <see cref="Timeout"/> of under ten seconds.
    /// </summary>
    public TimeSpan? KeepAliveInterval
    {
        get;
        init => field = value is { } time ? CheckedTime(time, nameof(KeepAliveInterval)) : null;
    }

    /// <summary>The longest message that this end takes, from 1 byte to 1 GiB. The default is 1 MiB.</summary>
    public int MaxMessageSize
    {
        get;
        init => field = CheckedSize(value, nameof(MaxMessageSize));
    } = 1 << 20;

    /// <summary>
    /// How many unconfirmed bytes make a send wait, from 1 byte to 1 GiB. It bounds what a new message must queue
    /// behind. A message of any length is taken while fewer are unconfirmed. The default is 64 KiB.
    /// </summary>
    public int SendBufferSize
    {
        get;
        init => field = CheckedSize(value, nameof(SendBufferSize));
    } = 64 * 1024;

    /// <summary>
    /// Whether the peer is given room to send. The default is true. An end that only tests the line sets it to false,
    /// so that the peer's messages stay unconfirmed, and the peer does not take them for delivered.
    /// </summary>
    public bool AcceptsMessages { get; init; } = true;

    /// <summary>
    /// Is given the bytes that arrive and belong to no packet, such as a device's boot banner or debug text, from before
    /// the connection too. What is left of a packet whose header was destroyed is among them.
    /// </summary>
    /// <remarks>
    /// Calls come one at a time and in order, on a thread of their own, and the memory is the callback's to keep.
    /// A callback that is slow or throws does not disturb the link.
    /// </remarks>
    public Action<ReadOnlyMemory<byte>>? StrayBytesCallback { get; init; }

    /// <summary>Returns a copy with <see cref="BaudRate"/> changed.</summary>
    public HammingLinkOptions WithBaudRate(int? baudRate) => this with { BaudRate = baudRate };

    /// <summary>Returns a copy with <see cref="Mode"/> changed.</summary>
    public HammingLinkOptions WithMode(HammingLinkMode mode) => this with { Mode = mode };

    /// <summary>Returns a copy with <see cref="Timeout"/> changed.</summary>
    public HammingLinkOptions WithTimeout(TimeSpan timeout) => this with { Timeout = timeout };

    /// <summary>Returns a copy with <see cref="MaxMessageSize"/> changed.</summary>
    public HammingLinkOptions WithMaxMessageSize(int maxMessageSize) => this with { MaxMessageSize = maxMessageSize };

    /// <summary>Returns a copy with <see cref="ConnectTimeout"/> changed.</summary>
    public HammingLinkOptions WithConnectTimeout(TimeSpan? connectTimeout) => this with { ConnectTimeout = connectTimeout };

    /// <summary>Returns a copy with <see cref="KeepAliveInterval"/> changed.</summary>
    public HammingLinkOptions WithKeepAliveInterval(TimeSpan? keepAliveInterval) =>
        this with { KeepAliveInterval = keepAliveInterval };

    /// <summary>Returns a copy with <see cref="SendBufferSize"/> changed.</summary>
    public HammingLinkOptions WithSendBufferSize(int sendBufferSize) => this with { SendBufferSize = sendBufferSize };

    /// <summary>Returns a copy with <see cref="AcceptsMessages"/> changed.</summary>
    public HammingLinkOptions WithAcceptsMessages(bool acceptsMessages) => this with { AcceptsMessages = acceptsMessages };

    /// <summary>Returns a copy with <see cref="StrayBytesCallback"/> changed.</summary>
    public HammingLinkOptions WithStrayBytesCallback(Action<ReadOnlyMemory<byte>>? strayBytesCallback) =>
        this with { StrayBytesCallback = strayBytesCallback };

    private static TimeSpan CheckedTime(TimeSpan value, string name) =>
        value > TimeSpan.Zero || value == System.Threading.Timeout.InfiniteTimeSpan
            ? value
            : throw new ArgumentOutOfRangeException(name, value, "The time must be positive, or infinite.");

    private static int CheckedSize(int value, string name) => value is >= 1 and <= LargestMessageSize
        ? value
        : throw new ArgumentOutOfRangeException(name, value, "The size is from 1 byte to 1 GiB.");
}
