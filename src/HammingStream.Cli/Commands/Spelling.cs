namespace HammingStream.Cli.Commands;

/// <summary>Finds the word that someone meant to type.</summary>
internal static class Spelling
{
    private const int MostSlips = 2;

    /// <summary>Returns null if none of the words is close.</summary>
    public static string? Closest(string typed, IEnumerable<string> words)
    {
        string lowerCase = typed.ToLowerInvariant();
        string? best = words.MinBy(word => Slips(lowerCase, word));
        bool isPath = typed.AsSpan().ContainsAny('.', '/', '\\');
        return best is not null && !isPath && Slips(lowerCase, best) <= MostSlips ? best : null;
    }

    /// <summary>The fewest letters to add, remove or change: Levenshtein's distance.</summary>
    private static int Slips(string typed, string word)
    {
        int[] previous = [.. Enumerable.Range(0, word.Length + 1)];
        foreach (char letter in typed)
        {
            int[] row = new int[previous.Length];
            row[0] = previous[0] + 1;
            for (int index = 1; index < row.Length; index++)
            {
                int changed = previous[index - 1] + (letter == word[index - 1] ? 0 : 1);
                row[index] = Math.Min(changed, Math.Min(previous[index], row[index - 1]) + 1);
            }

            previous = row;
        }

        return previous[^1];
    }
}
