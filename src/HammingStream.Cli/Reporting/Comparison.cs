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
internal sealed record Comparison(OriginalState State, string Original, string Encoded, long EqualBytes)
{
    /// <summary>Whether the original is known not to be what was encoded.</summary>
    public bool IsMismatch => State is OriginalState.Missing or OriginalState.Edited or OriginalState.Rotted;

    public string Word => State.ToString().ToLowerInvariant();

    /// <summary>Null if there is nothing to tell.</summary>
    public string? Line => State switch
    {
        OriginalState.Missing => $"{Original}: missing: only {Encoded} is there. 'hamming decode' brings it back.",
        OriginalState.Edited =>
            $"{Original}: edited: it differs from byte {EqualBytes} on, and has another time. "
            + "'hamming encode --update' protects it.",
        OriginalState.Rotted =>
            $"{Original}: rotted: it differs from byte {EqualBytes} on, but has the same time. "
            + "'hamming decode -f' restores it.",
        OriginalState.Unknown => $"{Original}: not compared, because {Encoded} has lost data",
        _ => null,
    };
}
