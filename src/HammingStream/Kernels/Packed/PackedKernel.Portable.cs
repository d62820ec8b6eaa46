namespace HammingStream.Kernels.Packed;

// Mono and .NET Framework are slow at spans and at swapping bytes, which the scalar kernel relies on. This half needs
// neither, because its tables are larger.
internal sealed unsafe partial class PackedKernel
{
    private const int TableLength = 256;
    private const int BitsPerByte = 14;
    private const int CountShift = 8;

    public static string InstructionSet => "scalar";

    /// <summary>For each place in a group and each data byte, the group's encoded bytes with only its own bits set.</summary>
    private ulong[] EncodingTables => field ??= BuildEncodingTables();

    /// <summary>For each pair of words: the data byte, and above it the number of corrections.</summary>
    private ushort[] Pairs => field ??= BuildPairs();

    private void Encode(byte* from, byte* to, int groups)
    {
        if (groups == 0)
        {
            return;
        }

        fixed (ulong* pinnedTables = EncodingTables)
        {
            // Each store is a byte too long, which the next group overwrites. The last group has no such room.
            ulong* tables = pinnedTables;
            for (; groups > 1; groups--, from += DataBytes, to += EncodedBytes)
            {
                ulong group = tables[from[0]]
                    | (tables + TableLength)[from[1]]
                    | (tables + (2 * TableLength))[from[2]]
                    | (tables + (3 * TableLength))[from[3]];
                Word.Store(to, group);
            }
        }

        _scalar.Encode(from, to, groups: 1);
    }

    //   encoded byte   0        1        2        3        4        5        6
    //   data byte      AAAAAAAA AAAAAABB BBBBBBBB BBBBCCCC CCCCCCCC CCDDDDDD DDDDDDDD
    private Corrections Decode<TLog>(byte* from, byte* to, int groups, ref TLog log)
        where TLog : struct, IHitLog
    {
        long corrections = 0;
        fixed (ushort* pinnedPairs = Pairs)
        {
            ushort* pairs = pinnedPairs;
            for (; groups > 0; groups--, from += EncodedBytes, to += DataBytes)
            {
                int a = pairs[(from[0] << 6) | (from[1] >> 2)];
                int b = pairs[((from[1] & 0x03) << 12) | (from[2] << 4) | (from[3] >> 4)];
                int c = pairs[((from[3] & 0x0F) << 10) | (from[4] << 2) | (from[5] >> 6)];
                int d = pairs[((from[5] & 0x3F) << 8) | from[6]];
                to[0] = (byte)a;
                to[1] = (byte)b;
                to[2] = (byte)c;
                to[3] = (byte)d;
                if ((a | b | c | d) > byte.MaxValue)
                {
                    corrections += (a >> CountShift) + (b >> CountShift) + (c >> CountShift) + (d >> CountShift);
                    log.Note(to, groups: 1);
                }
            }
        }

        return Corrections.Anywhere(corrections);
    }

    // The code is linear, so zeros in the other three places encode to zeros.
    private ulong[] BuildEncodingTables()
    {
        ulong[] tables = new ulong[DataBytes * TableLength];
        for (int index = 0; index < tables.Length; index++)
        {
            uint data = 0;
            ulong group = 0;
            ((byte*)&data)[index / TableLength] = (byte)index;
            _scalar.Encode((byte*)&data, (byte*)&group, groups: 1);
            tables[index] = group;
        }

        return tables;
    }

    private ushort[] BuildPairs()
    {
        ushort[] pairs = new ushort[1 << BitsPerByte];
        for (int words = 0; words < pairs.Length; words++)
        {
            byte data = Code.DecodeByte(words, out int corrections);
            pairs[words] = (ushort)((corrections << CountShift) | data);
        }

        return pairs;
    }
}
