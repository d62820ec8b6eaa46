using System.Globalization;
using System.Text.RegularExpressions;

namespace HammingStream.Cli.Commands;

/// <summary>Reads a table of bytes: pairs of hex digits, or an array as it is pasted from C, C# or Python.</summary>
internal static partial class ByteTable
{
    private const int LayoutLength = 16;

    /// <summary>Returns null if the text is no table.</summary>
    public static byte[]? Parse(string text)
    {
        string code = Comment().Replace(text, " ");
        string entries = Wrapping().Replace(code, "");

        // "15" could be either, and is hex if the whole table can be read that way.
        byte[]? pairs = ParseHexPairs(entries);
        return pairs?.Length == LayoutLength ? pairs : ParseLiterals(entries) ?? pairs;
    }

    private static byte[]? ParseHexPairs(string entries)
    {
        Match match = HexPairs().Match(entries);
        return match.Success ? [.. match.Groups["pair"].Captures.Select(pair => Convert.ToByte(pair.Value, 16))] : null;
    }

    private static byte[]? ParseLiterals(string entries)
    {
        var table = new List<byte>();
        foreach (string literal in entries.TrimEnd().TrimEnd(',').Split(',', StringSplitOptions.TrimEntries))
        {
            if (ParseLiteral(literal) is not { } entry)
            {
                return null;
            }

            table.Add(entry);
        }

        return [.. table];
    }

    private static byte? ParseLiteral(string literal)
    {
        string number = literal.ToLowerInvariant().Replace("_", "", StringComparison.Ordinal).TrimEnd('u', 'l');
        return number switch
        {
            ['0', 'x', .. string digits] => ParseDigits(digits, NumberStyles.AllowHexSpecifier),
            ['0', 'b', .. string digits] => ParseDigits(digits, NumberStyles.AllowBinarySpecifier),

            // This is octal to C, but more likely hex to whoever wrote it.
            ['0', _, ..] => null,
            _ => ParseDigits(number, NumberStyles.None),
        };
    }

    private static byte? ParseDigits(string digits, NumberStyles style) =>
        byte.TryParse(digits, style, CultureInfo.InvariantCulture, out byte value) ? value : null;

    [GeneratedRegex(@"/\*[\s\S]*?\*/|(?://|#)[^\r\n]*")]
    private static partial Regex Comment();

    // What comes before the entries, such as "const uint8_t table[16] = {" or "t = bytes([", and what closes it.
    [GeneratedRegex(@"^(?:[^,]*[=\[{(])?\s*|[\s\]});]+\z")]
    private static partial Regex Wrapping();

    [GeneratedRegex(@"^(?:(?:0[xX])?(?<pair>[0-9a-fA-F]{2})[\s,:]*)+\z")]
    private static partial Regex HexPairs();
}
