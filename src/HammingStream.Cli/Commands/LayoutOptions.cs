using System.CommandLine;
using System.Text.RegularExpressions;

namespace HammingStream.Cli.Commands;

/// <summary>The options that say how unpacked data puts a codeword in a byte.</summary>
internal sealed partial class LayoutOptions
{
    private const string Names = "default, extended, liquid84, teletext";

    public Option<string> Layout { get; } = new("--layout")
    {
        Description = $"The bytes of unpacked data: {Names}, or a device's table as 16 hex bytes.",
        HelpName = "name|table",
    };

    public Option<bool> LowNibbleFirst { get; } =
        Values.Flag("--low-nibble-first", "With a table for --layout: the device sends a byte's low nibble first.");

    /// <summary>Returns null for the default layout.</summary>
    public HammingByteLayout? Read(ParseResult parsed)
    {
        string text = parsed.GetValue(Layout) ?? "default";
        bool lowNibbleFirst = parsed.GetValue(LowNibbleFirst);
        if (TablePattern().Match(text) is { Success: true } table)
        {
            return FromTable([.. table.Groups[1].Captures.Select(entry => Convert.ToByte(entry.Value, 16))], lowNibbleFirst);
        }

        HammingByteLayout? named = text.ToLowerInvariant() switch
        {
            "default" => null,
            "extended" => HammingByteLayout.Extended,
            "liquid84" => HammingByteLayout.Liquid84,
            "teletext" => HammingByteLayout.Teletext,
            _ => throw new UsageException($"--layout takes one of {Names}, or 16 hex bytes, not '{text}'."),
        };
        return lowNibbleFirst ? throw new UsageException("--low-nibble-first needs a table for --layout.") : named;
    }

    private static HammingByteLayout FromTable(byte[] table, bool lowNibbleFirst)
    {
        try
        {
            return HammingByteLayout.FromTable(table, lowNibbleFirst);
        }
        catch (ArgumentException exception)
        {
            string reason = exception.Message.Replace($" (Parameter '{exception.ParamName}')", "", StringComparison.Ordinal);
            throw new UsageException($"--layout: {reason}");
        }
    }

    // Bare digits, or a table as it is pasted from C: { 0x00, 0x71, ... }
    [GeneratedRegex(@"^[{\s]*(?:(?:0[xX])?([0-9a-fA-F]{2})[\s,:]*)+\}?\s*\z")]
    private static partial Regex TablePattern();
}
