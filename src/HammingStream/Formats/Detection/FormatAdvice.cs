namespace HammingStream.Formats.Detection;

/// <summary>Puts a <see cref="HammingFormatAdvice"/> into the library's errors, with the options to use.</summary>
internal static class FormatAdvice
{
    public static string For(HammingDamageKind sign)
    {
        if (sign == HammingDamageKind.BlankStart)
        {
            return "The input opens with a long blank run. If this is an archive, use HammingOptions.Archive, "
                + "which searches further.";
        }

        HammingFormatAdvice advice = HammingFormatAdvice.For(sign) ?? HammingFormatAdvice.For(HammingDamageKind.NoFrames)!;
        return advice.Format is null ? advice.Text : $"{advice.Text} Read it with {OptionsFor(advice)}.";
    }

    /// <summary>The format whose options would read the input, if there is evidence for one.</summary>
    public static HammingFormat? FormatFor(HammingDamageKind sign) => HammingFormatAdvice.For(sign)?.Format;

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

    private static string OptionsFor(HammingFormatAdvice advice) => advice switch
    {
        { LayoutName: { } layout } => $"HammingOptions.Unpacked and HammingByteLayout.{layout}",
        { Format: HammingFormat.Unpacked } => "HammingOptions.Unpacked and no layout",
        { Format: HammingFormat.Packed } => "HammingFormat.Packed",
        _ => $"HammingOptions.{advice.Format}",
    };
}
