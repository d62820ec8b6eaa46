using System.CommandLine;
using System.Globalization;
using System.Text.RegularExpressions;

namespace HammingStream.Cli.Commands;

/// <summary>Options whose values ignore letter case and the locale, and whose errors say what would do.</summary>
internal static partial class Values
{
    public static Option<bool> Flag(string name, string description, params string[] aliases) =>
        new(name, aliases) { Description = description, Arity = ArgumentArity.Zero };

    public static Option<T?> Choice<T>(string name, string description, params (string Name, T Value)[] choices)
    {
        string[] names = [.. choices.Select(choice => choice.Name)];
        return Create<T?>(name, string.Join('|', names), description, $"one of {string.Join(", ", names)}", text =>
            Array.FindIndex(names, each => each.Equals(text, StringComparison.OrdinalIgnoreCase)) is >= 0 and int index ? choices[index].Value : default);
    }

    public static Option<long?> Size(string name, string description, long least, long most, string range) =>
        Create(name, "size", description, $"a size {range}, such as 4096, 64k or 1MiB", text => ParseSize(text) is { } size && size >= least && size <= most ? size : (long?)null);

    public static Option<double?> Rate(string name, string description) =>
        Create(name, "rate", description, "a rate from 0 to 1, such as 1e-4 or 0.0001", text =>
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double rate) && rate is >= 0 and <= 1 ? rate : (double?)null);

    public static Option<long?> Integer(string name, string description) =>
        Create(name, "number", description, "a whole number", text => long.TryParse(text, CultureInfo.InvariantCulture, out long value) ? value : (long?)null);

    public static Option<int?> Ordinal(string name, string description) =>
        Create(name, "number", description, "a whole number from 1 up", text =>
            int.TryParse(text, CultureInfo.InvariantCulture, out int value) && value >= 1 ? value : (int?)null);

    public static Option<int?> Percent(string name, string description) =>
        Create(name, "percent", description, "a whole number from 1 to 100", ParsePercent);

    /// <summary>An option whose <paramref name="parse"/> gives null for a bad value.</summary>
    private static Option<T> Create<T>(string name, string placeholder, string description, string expected, Func<string, T> parse) => new(name)
    {
        Description = description,
        HelpName = placeholder,
        Arity = ArgumentArity.ExactlyOne,
        CustomParser = result =>
        {
            T value = parse(result.Tokens[0].Value);
            if (value is null)
            {
                result.AddError($"{name} takes {expected}, not '{result.Tokens[0].Value}'.");
            }

            return value;
        },
    };

    private static int? ParsePercent(string text) =>
        int.TryParse(text.TrimEnd('%'), CultureInfo.InvariantCulture, out int percent) && percent is >= 1 and <= 100
            ? percent
            : null;

    private static long? ParseSize(string text)
    {
        if (SizePattern().Match(text) is not { Success: true } match)
        {
            return null;
        }

        int power = match.Groups[2].Success ? "KMG".IndexOf(match.Groups[2].Value, StringComparison.OrdinalIgnoreCase) + 1 : 0;
        double size = double.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture) * (1L << (10 * power));
        return double.IsInteger(size) ? (long)size : null;
    }

    [GeneratedRegex(@"^([0-9]+(?:\.[0-9]+)?) ?(?:([kmg])i?)?b?\z", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex SizePattern();
}
