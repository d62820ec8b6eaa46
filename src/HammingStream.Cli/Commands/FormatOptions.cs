using System.CommandLine;

namespace HammingStream.Cli.Commands;

/// <summary>The --format and --code options.</summary>
internal sealed class FormatOptions
{
    public const string Suffix = ".ham";

    private readonly Option<HammingOptions?> _format = Values.Choice(
        "--format",
        "framed, the default, repairs or reports all damage. packed is bare codewords, and cannot notice two flips in one.",
        ("framed", HammingOptions.Framed),
        ("packed", HammingOptions.Packed));

    private readonly Option<HammingCode?> _code = Values.Choice(
        "--code",
        "The code of packed data. liquid-dsp uses positional.",
        ("default", HammingCode.Default),
        ("positional", HammingCode.Positional),
        ("matlab", HammingCode.Matlab));

    public FormatOptions(Command command)
    {
        command.Add(_format);
        command.Add(_code);
    }

    /// <param name="parsed">The command line.</param>
    /// <param name="framedOnly">An option of the command's that the packed format has no use for.</param>
    public HammingOptions Read(ParseResult parsed, Option? framedOnly = null)
    {
        HammingOptions options = (parsed.GetValue(_format) ?? HammingOptions.Framed) with { Code = parsed.GetValue(_code) ?? HammingCode.Default };
        if (options.Format == HammingFormat.Framed)
        {
            return options.Code == HammingCode.Default ? options : throw new UsageException("The framed format takes only the default code. Add --format packed.");
        }

        return framedOnly is not null && parsed.GetResult(framedOnly) is { Implicit: false }
            ? throw new UsageException($"{framedOnly.Name} applies only to the framed format.")
            : options;
    }
}
