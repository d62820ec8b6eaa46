namespace HammingStream.Cli.Reporting;

internal enum OriginalState
{
    Same,
    Missing,

    /// <summary>It differs, and so does its modification time.</summary>
    Edited,

    /// <summary>It differs, although its modification time is the encoded file's.</summary>
    Rotted,

    /// <summary>The encoded file has lost data, so the two were not compared.</summary>
    Unknown,
}

/// <summary>What verify --compare found of an original.</summary>
/// <param name="State">The verdict.</param>
/// <param name="Original">Its name.</param>
/// <param name="Encoded">The name of its encoded file.</param>
/// <param name="EqualBytes">How far the two agree.</param>
/// <param name="IsDataWhole">Whether the encoded file still holds all the data.</param>
internal sealed record Comparison(
    OriginalState State, string Original, string Encoded, long EqualBytes, bool IsDataWhole)
{
    // Nothing proves which of the two is wanted, so the advice leaves both.
    private const string DecodeBeside = "'hamming decode -o' writes the protected version under another name, to check.";

    /// <summary>Whether the original is known not to be what was encoded.</summary>
    public bool IsMismatch => State is OriginalState.Missing or OriginalState.Edited or OriginalState.Rotted;

    public bool HasSameLength { get; init; }

    public string Word => State.ToString().ToLowerInvariant();

    /// <summary>Null if there is nothing to tell.</summary>
    public string? Line => State switch
    {
        OriginalState.Missing when !IsDataWhole => $"{Original}: missing: only {Encoded} is there, and has lost data.",
        OriginalState.Missing => $"{Original}: missing: only {Encoded} is there. 'hamming decode' brings it back.",
        OriginalState.Edited when HasSameLength =>
            $"{Original}: edited: it differs from byte {EqualBytes} on, and has another time. "
            + $"Its length is the same, so it may have rotted instead. {DecodeBeside}",
        OriginalState.Edited =>
            $"{Original}: edited: it differs from byte {EqualBytes} on, and has another time and length. "
            + "'hamming encode --update' protects it.",
        OriginalState.Rotted =>
            $"{Original}: rotted: it differs from byte {EqualBytes} on, but has the same time. "
            + $"Some programs keep the time when they edit a file. {DecodeBeside}",
        OriginalState.Unknown =>
            $"{Original}: not compared, because {Encoded} has lost data. "
            + "If the original is good, delete the .ham and encode it again.",
        _ => null,
    };
}
