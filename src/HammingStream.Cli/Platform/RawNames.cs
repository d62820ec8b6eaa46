using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace HammingStream.Cli.Platform;

/// <summary>
/// A Unix name may hold any bytes, but the runtime turns those that are not UTF-8 into U+FFFD, and then opens the wrong
/// file or none. This marks such bytes instead, each as a lone surrogate, so that the name can be shown and refused.
/// </summary>
internal static class RawNames
{
    public const char Replacement = '\uFFFD';

    private const int FirstMark = 0xDC00;

    /// <summary>The arguments, with a mark for each byte that is not UTF-8.</summary>
    public static string[] Recover(string[] arguments)
    {
        const string CommandLine = "/proc/self/cmdline";
        if (!Array.Exists(arguments, argument => argument.Contains(Replacement)) || !File.Exists(CommandLine))
        {
            return arguments;
        }

        // The host's own arguments come first, and a NUL ends each.
        return Decode(File.ReadAllBytes(CommandLine)).Split('\0')[^(arguments.Length + 1)..^1];
    }

    public static string Decode(ReadOnlySpan<byte> bytes)
    {
        if (Utf8.IsValid(bytes))
        {
            return Encoding.UTF8.GetString(bytes);
        }

        var text = new StringBuilder();
        while (!bytes.IsEmpty)
        {
            bool isValid = Rune.DecodeFromUtf8(bytes, out Rune rune, out int length) == OperationStatus.Done;
            text.Append(isValid ? rune.ToString() : $"{(char)(FirstMark + bytes[0])}");
            bytes = bytes[(isValid ? length : 1)..];
        }

        return text.ToString();
    }

    public static byte[] Encode(string text)
    {
        if (!HasMark(text))
        {
            return Encoding.UTF8.GetBytes(text);
        }

        var bytes = new List<byte>();
        for (int index = 0; index < text.Length; index++)
        {
            if (MarkedByte(text, index) is { } marked)
            {
                bytes.Add((byte)marked);
            }
            else if (Rune.TryGetRuneAt(text, index, out Rune rune))
            {
                bytes.AddRange(Encoding.UTF8.GetBytes(rune.ToString()));
            }
        }

        return [.. bytes];
    }

    /// <summary>The byte that the character at <paramref name="index"/> marks, or null if it is a plain character.</summary>
    public static int? MarkedByte(string text, int index)
    {
        bool endsPair = index > 0 && char.IsHighSurrogate(text[index - 1]);
        return text[index] - FirstMark is >= 0x80 and <= 0xFF && !endsPair ? text[index] - FirstMark : null;
    }

    /// <exception cref="IOException">The path is not UTF-8.</exception>
    public static void Check(string path)
    {
        if (!OperatingSystem.IsWindows() && HasMark(path))
        {
            throw Refusal();
        }
    }

    public static IOException Refusal() =>
        new("The path is not valid UTF-8, which this tool cannot open. Rename it, or let the shell open it with < or >.");

    private static bool HasMark(string text) =>
        !Ascii.IsValid(text) && Enumerable.Range(0, text.Length).Any(index => MarkedByte(text, index) is not null);
}
