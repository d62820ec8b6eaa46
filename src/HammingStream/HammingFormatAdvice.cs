namespace HammingStream;

/// <summary>
/// What input looks like when a decoder has refused it as not in its format. The words name no option of this library,
/// so a program can show them to its own users.
/// </summary>
public sealed class HammingFormatAdvice
{
    private HammingFormatAdvice(string text, HammingFormat? format = null)
    {
        Text = text;
        Format = format;
    }

    /// <summary>What the input looks like and, if no format would read it, what to do.</summary>
    public string Text { get; }

    /// <summary>The format that would read it, if there is one.</summary>
    public HammingFormat? Format { get; }

    /// <summary>The layout that it needs, if it is Unpacked data that has one.</summary>
    public HammingByteLayout? Layout { get; private init; }

    /// <summary>The name of that layout's property.</summary>
    internal string? LayoutName { get; private init; }

    /// <summary>Returns null if the damage is in data of the right format.</summary>
    /// <param name="damage">What <see cref="HammingDamage.FromException"/> gave.</param>
    public static HammingFormatAdvice? For(HammingDamage damage) =>
        For(damage is { Kind: HammingDamageKind.NoFrames, SuggestedFormat: HammingFormat.Packed }
            ? HammingDamageKind.PackedData
            : damage.Kind);

    internal static HammingFormatAdvice? For(HammingDamageKind sign) => sign switch
    {
        HammingDamageKind.FramedData => new("This is framed data.", HammingFormat.Framed),
        HammingDamageKind.ArchiveData => new("This is an archive.", HammingFormat.Archive),
        HammingDamageKind.PackedData => new("This looks like packed data.", HammingFormat.Packed),
        HammingDamageKind.UnpackedData => Unpacked(layout: null, layoutName: null),
        HammingDamageKind.ExtendedLayoutData => Unpacked(HammingByteLayout.Extended, nameof(HammingByteLayout.Extended)),
        HammingDamageKind.Liquid84LayoutData => Unpacked(HammingByteLayout.Liquid84, nameof(HammingByteLayout.Liquid84)),
        HammingDamageKind.TeletextLayoutData => Unpacked(HammingByteLayout.Teletext, nameof(HammingByteLayout.Teletext)),
        HammingDamageKind.InvertedData => new(
            "This looks like encoded data with every bit inverted. Invert it back, or check the line's polarity."),
        HammingDamageKind.Utf16Text => new(
            "This is UTF-16 text. Windows PowerShell's > makes that of binary output. "
            + "If it did, encode the data again, straight to a file."),
        HammingDamageKind.NoFrames => new(
            "Nothing points to another format. Check that this is the encoded data, and how it was written."),
        _ => null,
    };

    private static HammingFormatAdvice Unpacked(HammingByteLayout? layout, string? layoutName) =>
        new("This looks like unpacked data.", HammingFormat.Unpacked) { Layout = layout, LayoutName = layoutName };
}
