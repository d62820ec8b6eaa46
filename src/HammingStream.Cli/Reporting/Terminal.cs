using System.Globalization;
using HammingStream.Cli.Files;

namespace HammingStream.Cli.Reporting;

/// <summary>Writes messages. Each is one line, whatever the file names in it hold.</summary>
internal static class Terminal
{
    /// <summary>Text for standard output. If that is redirected, its failures name it, as those of any output do.</summary>
    public static TextWriter Results => field ??= Console.IsOutputRedirected
        ? new StreamWriter(Output.Standard(), Console.OutputEncoding) { AutoFlush = true }
        : Console.Out;

    public static void Error(string message) => Note($"hamming: {message}");

    public static void Warning(string message) => Note($"hamming: warning: {message}");

    /// <summary>A line on standard error.</summary>
    public static void Note(string message)
    {
        try
        {
            Console.Error.WriteLine(Escape(message));
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            // There is nowhere left to say it, and the exit status still tells.
        }
    }

    /// <summary>A line on standard output.</summary>
    public static void Result(string message) => Results.WriteLine(Escape(message));

    public static string Count(long count, string unit) => $"{count:N0} {unit}{(count == 1 ? "" : "s")}";

    public static string Escape(string text)
    {
        if (!text.AsSpan().ContainsAnyExceptInRange(' ', '~'))
        {
            return text;
        }

        return string.Concat(text.Select(character => character switch
        {
            '\n' => @"\n",
            '\r' => @"\r",
            '\t' => @"\t",
            _ when char.IsControl(character) => $@"\x{(int)character:x2}",
            _ when IsInvisible(character) => $@"\u{(int)character:x4}",
            _ => character.ToString(),
        }));
    }

    private static bool IsInvisible(char character) =>
        char.GetUnicodeCategory(character) is UnicodeCategory.Format or UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator;
}
