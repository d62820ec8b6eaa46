namespace HammingStream;

/// <summary>Why data was lost or refused. Later releases may add members.</summary>
public enum HammingDamageKind
{
    /// <summary>No reason was given. A decoder never reports this.</summary>
    Unspecified,

    /// <summary>A frame, or an Unpacked byte, arrived with more damage than can be corrected.</summary>
    Corrupt,

    /// <summary>Frames are missing, or are damaged beyond recognition.</summary>
    Missing,

    /// <summary>An archive's group has more damage than its parity can rebuild.</summary>
    BeyondParity,

    /// <summary>The inner stream could not read the input that held the data.</summary>
    Unreadable,

    /// <summary>A frame is repeated, or came after its place had been passed.</summary>
    OutOfOrder,

    /// <summary>A frame does not follow from the one before: it is from another stream, or another version of this one.</summary>
    Discontinuity,

    /// <summary>An archive's frames are repeated or out of place, so it may be one stream or parts of two equal ones.</summary>
    Ambiguous,

    /// <summary>Bytes that are in no frame stand before or between streams, where a whole stream may once have been.</summary>
    StrayBytes,

    /// <summary>Other bytes follow the last stream's end marker. They have not harmed the data before them.</summary>
    TrailingBytes,

    /// <summary>The data breaks off before its end.</summary>
    Truncated,

    /// <summary>The input has no bytes at all.</summary>
    Empty,

    /// <summary>
    /// The damaged input is not text, yet each of its line feeds follows a carriage return, as after a transfer in
    /// text mode.
    /// </summary>
    TextModeTransfer,

    /// <summary>
    /// No frame was found. If the input looks like Packed data, <see cref="HammingDamage.SuggestedFormat"/> says so.
    /// </summary>
    NoFrames,

    /// <summary>The input opens with more blank bytes than Framed options search. Archive options search further.</summary>
    BlankStart,

    /// <summary>The input is Framed or Archive data, and the options are not.</summary>
    FramedData,

    /// <summary>The input is Archive data, which a duplex stream does not carry.</summary>
    ArchiveData,

    /// <summary>The input looks like Packed data, and the options are Unpacked.</summary>
    PackedData,

    /// <summary>The input looks like Unpacked data with no layout, and the options differ.</summary>
    UnpackedData,

    /// <summary>The input looks like Unpacked data in <see cref="HammingByteLayout.Extended"/>, and the options differ.</summary>
    ExtendedLayoutData,

    /// <summary>The input looks like Unpacked data in <see cref="HammingByteLayout.Liquid84"/>, and the options differ.</summary>
    Liquid84LayoutData,

    /// <summary>The input looks like Unpacked data in <see cref="HammingByteLayout.Teletext"/>, and the options differ.</summary>
    TeletextLayoutData,

    /// <summary>A frame is in a newer version of the format than this library reads.</summary>
    NewerVersion,

    /// <summary>A frame claims a group that the Archive format does not allow.</summary>
    InvalidGroup,

    /// <summary>Salvage would have to invent over 1 GiB more than the input that it skipped.</summary>
    TooLargeToSalvage,

    /// <summary>A seek went past a loss of unknown length, so the data's offsets there are not certain.</summary>
    UncertainOffset,

    /// <summary>The sources of a merge hold more than one stream, or more than one version of it.</summary>
    SeveralStreams,

    /// <summary>The input looks like encoded data with every bit inverted.</summary>
    InvertedData,

    /// <summary>The input is UTF-16 text, which is what some shells make of binary output.</summary>
    Utf16Text,

    /// <summary>
    /// Two streams claim the same part of the input, as when a file is written over a longer one.
    /// <see cref="HammingCatalog"/> gives either.
    /// </summary>
    Overwritten,

    /// <summary>Packed data has lost step: bytes were dropped or inserted, or one stream was appended to another.</summary>
    LostStep,
}
