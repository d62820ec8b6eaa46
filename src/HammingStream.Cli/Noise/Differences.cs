namespace HammingStream.Cli.Noise;

/// <summary>Compares what arrived with what was sent.</summary>
internal static class Differences
{
    /// <summary>The number of places at which two spans of the same length differ.</summary>
    public static long Count(ReadOnlySpan<byte> expected, ReadOnlySpan<byte> actual)
    {
        long wrong = 0;
        for (int index = 0; (index += expected[index..].CommonPrefixLength(actual[index..])) < expected.Length; index++)
        {
            wrong++;
        }

        return wrong;
    }
}
