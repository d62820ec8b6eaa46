namespace HammingStream.Formats.Detection;

/// <summary>What to do about input that is not in the format which was asked for, given what it looks like.</summary>
internal static class FormatAdvice
{
    public static string For(HammingDamageKind sign) => sign switch
    {
        HammingDamageKind.FramedData => "This is Framed data. Read it with HammingOptions.Framed.",
        HammingDamageKind.ArchiveData =>
            "This is an archive, or Framed data. Read it with HammingOptions.Archive, which takes both.",
        HammingDamageKind.PackedData => "This looks like Packed data. Read it with HammingFormat.Packed.",
        HammingDamageKind.UnpackedData =>
            "This looks like Unpacked data. Read it with HammingOptions.Unpacked and no layout.",
        HammingDamageKind.ExtendedLayoutData => UseLayout("Extended"),
        HammingDamageKind.Liquid84LayoutData => UseLayout("Liquid84"),
        HammingDamageKind.TeletextLayoutData => UseLayout("Teletext"),
        HammingDamageKind.BlankStart =>
            "The input opens with a long blank run. If this is an archive, use HammingOptions.Archive, "
            + "which searches further.",
        HammingDamageKind.InvertedData =>
            "This looks like encoded data with every bit inverted. Invert it back, or check the line's polarity.",
        HammingDamageKind.Utf16Text =>
            "This is UTF-16 text. Windows PowerShell's > makes that of binary output. "
            + "If it did, encode the data again, straight to a file.",
        _ => "Check that this is the encoded data, and which format and code it was written with.",
    };

    /// <summary>The format whose options would read the input, if there is evidence for one.</summary>
    public static HammingFormat? FormatFor(HammingDamageKind sign) => sign switch
    {
        HammingDamageKind.FramedData => HammingFormat.Framed,
        HammingDamageKind.ArchiveData => HammingFormat.Archive,
        HammingDamageKind.PackedData => HammingFormat.Packed,
        HammingDamageKind.UnpackedData or HammingDamageKind.ExtendedLayoutData => HammingFormat.Unpacked,
        HammingDamageKind.Liquid84LayoutData or HammingDamageKind.TeletextLayoutData => HammingFormat.Unpacked,
        _ => null,
    };

    /// <summary>The error of a Packed or Unpacked decoder, for which both formats with frames are one kind.</summary>
    public static InvalidDataException Refuse(HammingDamageKind sign)
    {
        var damage = new HammingDamage(0, Length: null)
        {
            Kind = sign == HammingDamageKind.ArchiveData ? HammingDamageKind.FramedData : sign,
            SuggestedFormat = FormatFor(sign),
        };
        return HammingDamage.ToException(For(sign), damage);
    }

    private static string UseLayout(string name) =>
        $"This looks like Unpacked data. Read it with HammingOptions.Unpacked and HammingByteLayout.{name}.";
}
