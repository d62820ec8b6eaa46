using HammingStream.Formats.Framing;

namespace HammingStream;

/// <summary>
/// A stream's format and settings. Start from a preset such as <see cref="Framed"/>, and change it using <c>with</c>, or
/// a method such as <see cref="WithFrameSize"/>.
/// </summary>
public sealed partial record HammingOptions
{
    /// <summary>The smallest <see cref="FrameSize"/>.</summary>
    public const int MinFrameSize = 16;

    /// <summary>The largest <see cref="FrameSize"/>.</summary>
    public const int MaxFrameSize = FrameLayout.MaxDataLength;

    private const int DefaultParityPercent = 10;

    /// <summary>The <see cref="HammingFormat.Packed"/> format with the default code. Streams use this when given no options.</summary>
    public static HammingOptions Packed { get; } = new();

    /// <summary>The <see cref="HammingFormat.Framed"/> format with default settings.</summary>
    public static HammingOptions Framed { get; } = new() { Format = HammingFormat.Framed };

    /// <summary>
    /// Framed, for lossy lines whose senders come and go: 256-byte frames, <see cref="HammingDamageHandling.Skip"/>, and
    /// neither <see cref="RequireEndMarker"/> nor <see cref="DropRepeats"/>.
    /// </summary>
    public static HammingOptions Serial { get; } = Framed with
    {
        FrameSize = 256,
        OnDamage = HammingDamageHandling.Skip,
        RequireEndMarker = false,
        DropRepeats = false,
    };

    /// <summary>
    /// The <see cref="HammingFormat.Archive"/> format, for stored files. A decoder with these options can seek, in Framed
    /// data too, if its inner stream can.
    /// </summary>
    public static HammingOptions Archive { get; } = new() { Format = HammingFormat.Archive };

    /// <summary>The <see cref="HammingFormat.Unpacked"/> format, as ArduinoStreamUtils' <c>HammingStream&lt;7, 4&gt;</c> speaks it.</summary>
    public static HammingOptions Unpacked { get; } = new() { Format = HammingFormat.Unpacked };

    /// <summary>The format. The default is <see cref="HammingFormat.Packed"/>.</summary>
    public HammingFormat Format
    {
        get;
        init => field = Defined(value, nameof(Format));
    }

    /// <summary>The code. Framed and Archive take only <see cref="HammingCode.Default"/>.</summary>
    public HammingCode Code
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(Code));
    } = HammingCode.Default;

    /// <summary>
    /// Framed only: the most data bytes in a frame, from 16 B to 1 MiB; 64 KiB by default. Larger frames survive longer
    /// bursts, and smaller ones higher error rates. Decoders need not be told.
    /// </summary>
    public int FrameSize
    {
        get;
        init => field = value is >= MinFrameSize and <= MaxFrameSize
            ? value
            : throw new ArgumentOutOfRangeException(nameof(FrameSize), value, "A frame holds from 16 bytes to 1 MiB.");
    } = 64 * 1024;

    /// <summary>Not for Packed: what the decoder does about data it cannot recover. The default is to throw.</summary>
    public HammingDamageHandling OnDamage
    {
        get;
        init => field = Defined(value, nameof(OnDamage));
    }

    /// <summary>
    /// Formats with frames only: whether the decoder reads on after an end marker until the input ends, which is the default.
    /// Otherwise it stops there, and leaves a pipe or a seekable stream just past the marker.
    /// </summary>
    public bool AllowConcatenation { get; init; } = true;

    /// <summary>
    /// Formats with frames only: whether input that ends without an end marker is damage, which is the default. If false,
    /// an end between frames is a plain end, and one inside a frame is an <see cref="IOException"/> under
    /// <see cref="HammingDamageHandling.Throw"/>, as with TLS. The protocol on top must then notice a missing end.
    /// </summary>
    public bool RequireEndMarker { get; init; } = true;

    /// <summary>
    /// Formats with frames only: whether a frame that repeats a recent one, or comes late, is dropped, which is the
    /// default. If false, every frame that verifies is delivered, and one that goes back is reported as damage of unknown
    /// length. That suits a sender that may restart and say the same thing again, so a duplex stream then reads on after
    /// its peer's end marker, unless <see cref="AllowConcatenation"/> is off.
    /// </summary>
    public bool DropRepeats { get; init; } = true;

    /// <summary>
    /// Archive only: the parity as a share of the data, from 1 to 100; 10 by default. Decoders need not be told.
    /// </summary>
    public int ParityPercent
    {
        get;
        init => field = value is >= 1 and <= 100
            ? value
            : throw new ArgumentOutOfRangeException(nameof(ParityPercent), value, "The parity is from 1 to 100 percent.");
    } = DefaultParityPercent;

    /// <summary>
    /// Unpacked only: how codewords are put in bytes. If null, which is the default, each byte is a word of
    /// <see cref="Code"/> with bit 7 zero, and the high nibble goes first.
    /// </summary>
    public HammingByteLayout? Layout { get; init; }

    private static T Defined<T>(T value, string name)
        where T : struct, Enum =>
        Enum.IsDefined(value) ? value : throw new ArgumentOutOfRangeException(name, value, $"Not a {typeof(T).Name}.");
}
