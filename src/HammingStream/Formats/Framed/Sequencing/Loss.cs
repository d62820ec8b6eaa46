namespace HammingStream.Formats.Framed.Sequencing;

/// <summary>Why data was lost.</summary>
internal enum LossCause
{
    Corrupt,
    Missing,
    OutOfOrder,
    Foreign,
    Stray,
    NoEnd,
    Empty,
    Unframed,
}

/// <summary>Damage, with what an error message needs.</summary>
/// <param name="Cause">What happened.</param>
/// <param name="Damage">The range of the original data.</param>
/// <param name="WireOffset">Where in the input it happened.</param>
internal readonly record struct Loss(LossCause Cause, HammingDamage Damage, long WireOffset)
{
    public string Message => Cause switch
    {
        LossCause.Corrupt => $"The frame at byte {WireOffset} has more damage than can be repaired. {Lost}",
        LossCause.Missing => $"Frames are missing or ruined at byte {WireOffset}. {Lost}",
        LossCause.OutOfOrder => $"A frame at byte {WireOffset} is repeated or out of order. {Lost}",
        LossCause.Foreign => $"The frame at byte {WireOffset} does not follow from the one before. {Lost}",
        LossCause.Stray => $"No frame starts at byte {WireOffset}. {Lost}",
        LossCause.NoEnd => $"The Framed data is truncated: it breaks off at byte {WireOffset} without an end marker. {Lost}",
        LossCause.Empty => "The Framed data is truncated: the input is empty, with no end marker at byte 0.",
        _ => $"No frame starts at byte {WireOffset}. If this is plain Hamming(7,4) data, use HammingFormat.Packed.",
    };

    private string Lost => Damage.Length > 0
        ? $"{Damage.Length} bytes are lost from data offset {Damage.DecodedByteOffset}; HammingDamageHandling.Salvage keeps the rest."
        : $"The data is whole up to offset {Damage.DecodedByteOffset}; HammingDamageHandling.Salvage keeps what it can.";
}
