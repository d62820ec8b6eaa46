using System.Numerics;

namespace HammingStream.Code;

/// <summary>What makes a table of 16 bytes a Hamming code. Inverted bits are allowed, so entry 0 need not be zero.</summary>
internal static class ByteCodeRules
{
    /// <summary>Says which rule the table breaks, or gives null.</summary>
    public static string? FindFault(ReadOnlySpan<byte> table)
    {
        if (table.Length != 16)
        {
            return $"it needs 16 entries, one per nibble, but has {table.Length}";
        }

        return FindClosePair(table, leastDistance: 3, "correcting a bit")
            ?? FindNonlinearEntry(table)
            ?? (VaryingBits(table) == 0xFF ? FindClosePair(table, leastDistance: 4, "a code that uses all eight bits") : null)
            ?? FindHiddenDataBit(table);
    }

    /// <summary>The bits that are not the same in every entry.</summary>
    public static int VaryingBits(ReadOnlySpan<byte> table) => Row(table, 0) | Row(table, 1) | Row(table, 2) | Row(table, 3);

    /// <summary>The bits that each follow one bit of the nibble alone.</summary>
    public static int DataBits(ReadOnlySpan<byte> table) => OwnBits(table, 0) | OwnBits(table, 1) | OwnBits(table, 2) | OwnBits(table, 3);

    // The bits that change with d1, d2, d3 or d4.
    private static int Row(ReadOnlySpan<byte> table, int row) => table[8 >> (row % 4)] ^ table[0];

    private static int OwnBits(ReadOnlySpan<byte> table, int row) =>
        Row(table, row) & ~(Row(table, row + 1) | Row(table, row + 2) | Row(table, row + 3));

    private static string? FindClosePair(ReadOnlySpan<byte> table, int leastDistance, string purpose)
    {
        for (int second = 1; second < table.Length; second++)
        {
            for (int first = 0; first < second; first++)
            {
                int distance = BitOperations.PopCount((uint)(table[first] ^ table[second]));
                if (distance < leastDistance)
                {
                    return $"entries {first} and {second} ({table[first]:X2} and {table[second]:X2}) differ in {distance} of their bits, "
                        + $"and {purpose} takes a distance of {leastDistance}";
                }
            }
        }

        return null;
    }

    private static string? FindNonlinearEntry(ReadOnlySpan<byte> table)
    {
        for (int nibble = 1; nibble < table.Length; nibble++)
        {
            int lowestBit = nibble & -nibble;
            int expected = table[nibble - lowestBit] ^ table[lowestBit] ^ table[0];
            if (table[nibble] != expected)
            {
                return $"entry {nibble} is {table[nibble]:X2}, but the parity rules of the entries before it give {expected:X2}";
            }
        }

        return null;
    }

    private static string? FindHiddenDataBit(ReadOnlySpan<byte> table)
    {
        for (int row = 0; row < 4; row++)
        {
            if (OwnBits(table, row) == 0)
            {
                return $"no bit carries d{row + 1} alone";
            }
        }

        return null;
    }
}
