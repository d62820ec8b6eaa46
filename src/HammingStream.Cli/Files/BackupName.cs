namespace HammingStream.Cli.Files;

/// <summary>How an update names an encoded file that it keeps: FILE.ham.~1~, as cp --backup=numbered would.</summary>
internal static class BackupName
{
    /// <summary>The first such name that is free.</summary>
    public static string For(string path) =>
        Enumerable.Range(1, int.MaxValue).Select(number => $"{path}.~{number}~").First(name => !Path.Exists(name));

    public static bool Is(string path) =>
        Path.GetExtension(path) is ['.', '~', .. { Length: > 0 } number, '~']
        && number.All(char.IsAsciiDigit)
        && EncodedName.Is(Path.GetFileNameWithoutExtension(path));
}
