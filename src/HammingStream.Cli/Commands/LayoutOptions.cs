using System.CommandLine;

namespace HammingStream.Cli.Commands;

/// <summary>The options that say how unpacked data puts a codeword in a byte.</summary>
internal sealed class LayoutOptions
{
    public Option<string> Layout { get; } = new("--layout")
    {
        Description = $"The bytes of unpacked data: {LayoutNames.All}, or a device's table as 16 hex bytes or an array.",
        HelpName = "name|table",
    };

    public Option<bool> LowNibbleFirst { get; } =
        Values.Flag("--low-nibble-first", "With a table for --layout: the device sends a byte's low nibble first.");

    /// <summary>Returns null for the default layout.</summary>
    public HammingByteLayout? Read(ParseResult parsed)
    {
        // A table often comes from "$(cat table.h)", and Windows editors start a file with a byte-order mark.
        string? text = parsed.GetValue(Layout)?.TrimStart('\uFEFF');
        bool lowNibbleFirst = parsed.GetValue(LowNibbleFirst);

        // Setting up the table's patterns would add a sixth to the time of every short run.
        if (text is not null && ByteTable.Parse(text) is { } table)
        {
            return FromTable(table, lowNibbleFirst);
        }

        HammingByteLayout? named = null;
        if (text is not null && !LayoutNames.TryFind(text, out named))
        {
            throw new UsageException(
                $"--layout takes one of {LayoutNames.All}, 16 hex bytes, or an array of 16 bytes, not '{text}'.");
        }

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
            // Only the message says which entries are at fault. It is passed on whole, less what the runtime has added.
            string reason = exception.Message.Replace($" (Parameter '{exception.ParamName}')", "", StringComparison.Ordinal);
            throw new UsageException($"--layout: {reason}");
        }
    }
}
