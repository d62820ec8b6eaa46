namespace HammingStream.Kernels;

/// <summary>Builds a kernel's look-up and shuffle tables from their formulas.</summary>
internal static class ByteTable
{
    public static byte[] Create(int length, Func<int, int> entry)
    {
        byte[] table = new byte[length];
        for (int index = 0; index < length; index++)
        {
            table[index] = (byte)entry(index);
        }

        return table;
    }
}
