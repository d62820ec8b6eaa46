using HammingStream.Formats.Detection;
using HammingStream.Formats.Sequencing;

namespace HammingStream.Formats.Decoding;

/// <summary>Damage in data that has frames, with what an error needs.</summary>
internal readonly record struct Loss(HammingDamageKind Kind, long Offset, long? Length, LossSite Site)
{
    private const string TryMerge = " If the input was joined from pieces, or there is another copy, use HammingRepair.Merge.";

    public HammingDamage Damage => new(Offset, Length)
    {
        Kind = Site.ReadError is null ? ReportedKind : HammingDamageKind.Unreadable,
        EncodedByteOffset = Site.WireOffset,
        SuggestedFormat = FormatAdvice.FormatFor(Kind),
    };

    public string Message => Kind switch
    {
        HammingDamageKind.Corrupt => $"The frame at byte {Place} has more damage than can be corrected. {Lost}",
        HammingDamageKind.Missing => $"Frames are missing or corrupt at byte {Place}. {Lost}{TryMerge}",
        HammingDamageKind.BeyondParity =>
            $"The group at byte {Place} has more damage than its parity can rebuild. {Lost}{TryMerge}",
        HammingDamageKind.OutOfOrder => $"A frame at byte {Place} is repeated or out of order. {Lost}{TryMerge}",
        HammingDamageKind.Discontinuity => $"The frame at byte {Place} does not follow from the one before. {Lost}{TryMerge}",
        HammingDamageKind.Ambiguous =>
            $"The frames at byte {Place} can be read in two ways: some are repeated or out of place. {Lost}{TryMerge}",
        HammingDamageKind.Overwritten =>
            $"Two streams overlap at byte {Place}, as when a file is written over a longer one. {Lost} "
            + "HammingCatalog lists the streams, and writes the one that you choose.",
        HammingDamageKind.StrayBytes => $"No frame starts at byte {Place}. {Lost}",
        HammingDamageKind.TrailingBytes =>
            $"Other bytes follow the end marker, from byte {Place} on. The {Offset} bytes of data before them are whole; "
            + "to get them without an error, use HammingDamageHandling.Skip.",
        HammingDamageKind.Truncated =>
            $"The data is truncated: it breaks off at byte {Place} without an end marker. {Lost}{TryMerge}",
        HammingDamageKind.Empty => "The data is truncated: the input is empty, with no end marker at byte 0.",
        HammingDamageKind.TextModeTransfer =>
            $"The input looks as if it was transferred in text mode, which made each LF a CR LF. {Lost} "
            + "Transfer it again in binary mode, or turn each CR LF back into LF.",
        _ => $"No frame starts at byte 0. {FormatAdvice.For(Kind)}",
    };

    // Programs that fall back to Packed look for NoFrames.
    private HammingDamageKind ReportedKind => Kind == HammingDamageKind.PackedData ? HammingDamageKind.NoFrames : Kind;

    private long Place => Site.WireOffset;

    private string Lost
    {
        get
        {
            const string Salvage = "HammingDamageHandling.Salvage";
            return Length > 0
                ? $"{Length} bytes are lost from data offset {Offset}; {Salvage} keeps the rest."
                : $"The data is whole up to offset {Offset}; {Salvage} keeps what it can.";
        }
    }

    public Exception ToException() => Site.ReadError ?? (Exception)HammingDamage.ToException(Message, Damage);
}
