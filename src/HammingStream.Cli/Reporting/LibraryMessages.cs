namespace HammingStream.Cli.Reporting;

/// <summary>The library's errors advise its own types and options. This gives the same advice in the tool's terms.</summary>
internal static class LibraryMessages
{
    // Longer phrases come before the words in them.
    private static readonly (string Library, string Tool)[] Phrases =
    [
        ("Read it with HammingOptions.Framed.", "Leave out --format."),
        ("HammingOptions.Unpacked and no layout", "--format unpacked and no --layout"),
        ("HammingOptions.Unpacked and HammingByteLayout.Extended", "--format unpacked --layout extended"),
        ("HammingOptions.Unpacked and HammingByteLayout.Liquid84", "--format unpacked --layout liquid84"),
        ("HammingOptions.Unpacked and HammingByteLayout.Teletext", "--format unpacked --layout teletext"),
        ("HammingFormat.Packed", "'hamming decode --format packed'"),
        ("HammingDamageHandling.Salvage", "'hamming decode --salvage'"),
        ("Use HammingDamageHandling.Skip.", "'hamming verify' lists the ranges lost."),
        ("this library reads. Update HammingStream.", "this tool reads. Update hamming."),
        ("Framed", "framed"),
        ("Packed", "packed"),
        ("Unpacked", "unpacked"),
    ];

    public static string InToolTerms(string message)
    {
        foreach ((string library, string tool) in Phrases)
        {
            message = message.Replace(library, tool, StringComparison.Ordinal);
        }

        return message;
    }
}
