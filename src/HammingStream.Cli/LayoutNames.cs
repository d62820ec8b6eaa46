namespace HammingStream.Cli;

/// <summary>What --layout calls the built-in layouts.</summary>
internal static class LayoutNames
{
    public const string All = "default, extended, liquid84, teletext";

    private static readonly Dictionary<string, HammingByteLayout?> ByName = new(StringComparer.OrdinalIgnoreCase)
    {
        ["default"] = null,
        ["extended"] = HammingByteLayout.Extended,
        ["liquid84"] = HammingByteLayout.Liquid84,
        ["teletext"] = HammingByteLayout.Teletext,
    };

    public static bool TryFind(string name, out HammingByteLayout? layout) => ByName.TryGetValue(name, out layout);

    public static string Of(HammingByteLayout layout) => ByName.First(entry => layout.Equals(entry.Value)).Key;
}
