namespace HammingStream.Cli.Files;

/// <summary>How an encoded file is named after its original.</summary>
internal static class EncodedName
{
    public const string Suffix = ".ham";

    public static bool Is(string path) =>
        path.EndsWith(Suffix, StringComparison.OrdinalIgnoreCase) && Path.GetFileName(path).Length > Suffix.Length;

    public static string Of(string original) => original + Suffix;

    /// <summary>For a path that <see cref="Is"/> such a name.</summary>
    public static string ToOriginal(string path)
    {
        string stem = path[..^Suffix.Length];
        return stem == Input.Standard ? $"./{stem}" : stem;
    }
}
