namespace HammingStream.Cli.Reporting;

/// <summary>What the tool says about one kind of damage, in terms of its own commands and options.</summary>
/// <param name="Cause">What is wrong with the input, and where.</param>
/// <param name="WayOut">What the user can do about it.</param>
/// <param name="CanSalvage">Whether the input is damaged and not refused, so that --salvage gets past the place.</param>
internal sealed record Diagnosis(string Cause, string WayOut, bool CanSalvage)
{
    public const string SalvageAdvice = "'hamming decode --salvage' keeps what it can.";

    private const string MergePieces = "If the pieces are out of order, or there is another copy, use 'hamming merge'.";
    private const string MergeCopies = "If there is another copy, use 'hamming merge'.";

    /// <summary>The whole message for the damage at which a decoder stopped.</summary>
    public static string Describe(HammingDamage damage, HammingFormat format = HammingFormat.Framed)
    {
        Diagnosis diagnosis = Of(damage, format);
        if (damage.Kind == HammingDamageKind.TrailingBytes)
        {
            return $"{diagnosis.Cause} {WholeBefore(damage)} 'hamming decode --salvage' writes it out.";
        }

        if (!diagnosis.CanSalvage)
        {
            return $"{diagnosis.Cause} {diagnosis.WayOut}";
        }

        string extent = damage switch
        {
            { Length: > 0 and long length } =>
                $" The first loss is {Terminal.Count(length, "byte")} at data offset {damage.DecodedByteOffset}; "
                + "'hamming verify' lists them all.",
            { DecodedByteOffset: > 0 } => $" The data is whole up to offset {damage.DecodedByteOffset}.",
            _ => "",
        };
        return $"{diagnosis.Cause}{extent} {diagnosis.WayOut} {SalvageAdvice}";
    }

    /// <summary>Says that nothing is lost, which holds if trailing bytes are the only damage.</summary>
    public static string WholeBefore(HammingDamage trailingBytes) =>
        $"The data before them, {Terminal.Count(trailingBytes.DecodedByteOffset, "byte")}, is whole.";

    /// <param name="damage">What the library reported.</param>
    /// <param name="format">The format that the input was read as.</param>
    public static Diagnosis Of(HammingDamage damage, HammingFormat format = HammingFormat.Framed)
    {
        if (HammingFormatAdvice.For(damage) is { } advice)
        {
            return OfOtherFormat(damage, advice);
        }

        long place = damage.EncodedByteOffset;
        bool hasFrames = format is HammingFormat.Framed or HammingFormat.Archive;
        return damage.Kind switch
        {
            HammingDamageKind.Corrupt when !hasFrames => Loss(
                $"Byte {place} has two flipped bits, or is in another layout.",
                "Check --layout."),
            HammingDamageKind.Truncated when !hasFrames => Refusal(
                $"The input is truncated: it ends at byte {place}, in the middle of data byte {damage.DecodedByteOffset}.",
                "Check the format, or decode with -c to get the bytes before the cut."),
            HammingDamageKind.LostStep => Refusal(
                $"The input loses step at about data offset {damage.DecodedByteOffset}: bytes were dropped or inserted, "
                    + "or two files were joined.",
                "Decode with -c to get the data before that. The framed format survives such damage."),

            HammingDamageKind.Corrupt => Loss(
                $"The frame at byte {place} has more damage than can be corrected.",
                MergeCopies),
            HammingDamageKind.Missing => Loss(
                $"Frames are missing or corrupt at byte {place}.",
                MergePieces),
            HammingDamageKind.BeyondParity => Loss(
                $"The group at byte {place} has more damage than its parity can rebuild.",
                MergePieces),
            HammingDamageKind.Unreadable => Loss(
                $"The input cannot be read at byte {place}.",
                MergeCopies),
            HammingDamageKind.OutOfOrder => Loss(
                $"A frame at byte {place} is repeated or out of order.",
                MergePieces),
            HammingDamageKind.Discontinuity => Loss(
                $"The frame at byte {place} does not follow from the one before.",
                MergePieces),
            HammingDamageKind.Ambiguous => Loss(
                $"The frames at byte {place} are repeated or out of place, so they may be of one stream or of two.",
                MergePieces),
            HammingDamageKind.Overwritten => Loss(
                $"Two streams overlap at byte {place}, as when a file is written over a longer one.",
                "'hamming list' shows them, and 'hamming merge --stream N' gives either."),
            HammingDamageKind.Truncated => Loss(
                $"The input is truncated: it breaks off at byte {place}, without an end marker.",
                MergePieces),
            HammingDamageKind.StrayBytes => Loss(
                $"The bytes from byte {place} on are in no frame, and may once have been a whole stream.",
                "'hamming list' shows the streams among other bytes, and 'hamming merge' picks one out."),
            HammingDamageKind.TrailingBytes => Loss(
                $"Other bytes follow the end marker, from byte {place} on.",
                "The bytes after the end can be cut off, unless they were once another stream."),
            HammingDamageKind.TextModeTransfer => Loss(
                $"The input looks as if a transfer in text mode has made each LF a CR LF, with damage at byte {place}.",
                "Transfer it again in binary mode, or turn each CR LF back into LF."),

            HammingDamageKind.Empty => Refusal(
                "The input is truncated: it is empty, with no end marker at byte 0.",
                "Check the command or the transfer that made it."),
            HammingDamageKind.BlankStart => Refusal(
                $"No frame starts at byte {place}, where the input has a long blank run.",
                "'hamming merge' searches all of it."),
            HammingDamageKind.NewerVersion => Refusal(
                $"The frame at byte {place} is in a newer version of the format than this tool reads.",
                "Update hamming."),
            HammingDamageKind.InvalidGroup => Refusal(
                $"The frame at byte {place} claims a group that the archive format does not allow.",
                "Check the program that wrote it."),
            HammingDamageKind.TooLargeToSalvage => Refusal(
                $"At data offset {damage.DecodedByteOffset}, salvage would have to invent over 1 GiB more than the input it skipped.",
                "'hamming verify' lists the ranges lost."),
            HammingDamageKind.UncertainOffset => Refusal(
                $"An unknown amount is lost at data offset {damage.DecodedByteOffset}, so later offsets are not certain.",
                "'hamming verify' lists the ranges lost."),
            HammingDamageKind.SeveralStreams => Refusal(
                "The sources hold more than one stream or version, which cannot be told apart from data offset "
                    + $"{damage.DecodedByteOffset} on.",
                "Name only the copies and pieces of one."),

            _ => Refusal($"The input cannot be decoded at byte {place}.", "'hamming verify' may tell more."),
        };
    }

    private static Diagnosis Loss(string cause, string wayOut) => new(cause, wayOut, CanSalvage: true);

    private static Diagnosis Refusal(string cause, string wayOut) => new(cause, wayOut, CanSalvage: false);

    private static Diagnosis OfOtherFormat(HammingDamage damage, HammingFormatAdvice advice) => advice.Format switch
    {
        null when damage.Kind == HammingDamageKind.NoFrames =>
            Refusal($"No frame starts at byte {damage.EncodedByteOffset}.", advice.Text),
        null => Refusal("The input cannot be decoded.", advice.Text),
        HammingFormat.Packed => Refusal(advice.Text, "Decode it with --format packed."),
        HammingFormat.Unpacked when advice.Layout is { } layout =>
            Refusal(advice.Text, $"Decode it with --format unpacked --layout {LayoutNames.Of(layout)}."),
        HammingFormat.Unpacked => Refusal(advice.Text, "Decode it with --format unpacked and no --layout."),
        _ => Refusal(advice.Text, "Leave out --format."),
    };
}
